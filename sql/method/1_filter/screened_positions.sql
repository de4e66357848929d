-- One row per position, with the first reason against it that needs no other kept report.
-- Section 5.1 of the paper is the area, and 5.2 the speed, which it keeps from 1 to 30 kn.
select
    * exclude (is_coarse_fix),
    case
        when lat is null or lon is null or abs(lat) > 90 or abs(lon) > 180 then 'no_position'
        {% if settings.bbox %}
        {% set west, south, east, north = settings.bbox %}
        when lat < {{ south | literal }} or lat > {{ north | literal }} then 'outside_area'
        {% if west <= east %}
        when lon < {{ west | literal }} or lon > {{ east | literal }} then 'outside_area'
        {% else %}
        when lon < {{ west | literal }} and lon > {{ east | literal }} then 'outside_area'
        {% endif %}
        {% endif %}
        {% if settings.start %}
        when ts < {{ settings.start | literal }} then 'outside_period'
        {% endif %}
        {% if settings.end %}
        when ts >= {{ settings.end | literal }} then 'outside_period'
        {% endif %}
        when is_coarse_fix then 'coarse_fix'
        when filter_speed_kn is null then 'no_speed'
        when filter_speed_kn < {{ settings.min_sog | literal }} then 'too_slow'
        when filter_speed_kn > {{ settings.sog_cap | literal }} then 'too_fast'
    end as reason
from {{ ref('speeds') }}
