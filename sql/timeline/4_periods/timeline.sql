-- One row per period in one share of them, as published. The stops come with the first share.
select
    described.*,
    lines.geom
from {{ ref('described') }} as described
inner join {{ ref('period_lines') }} as lines on described.period_id = lines.track_id
{% if slice == 0 %}
union all
select
    described.*,
    st_point(stops.lon, stops.lat) as geom
from {{ ref('described') }} as described
inner join {{ ref('stops') }} as stops on described.stop_id = stops.stop_id
{% endif %}
