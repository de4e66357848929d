-- One row per position, with `duplicate` and `same_time` added to the reasons.
-- Section 4 of the paper: a report that several stations heard within 2 s counts once.
{% from 'method/formulas.jinja' import haversine_nm %}
with

echoes as (
    select
        *,
        reason is null
        and coalesce(ts < lag(ts) over same_content + interval 2 second, false) as is_duplicate
    from {{ ref('screened_positions') }}
    window same_content as (
        partition by mmsi, reason, lat, lon, sog, cog
        order by ts, second, msg_type, heading, nav_status, station, file_id
    )
),

ranked as (
    select
        *,
        row_number() over same_instant > 1
        {% if settings.method == 'continuity' %}
        -- A report from somewhere else may be another ship's, so the method gets to see it.
        and ({{ haversine_nm(
            'first_value(lat) over same_instant', 'first_value(lon) over same_instant', 'lat', 'lon'
        ) }} * 1852 <= 25 or (lat = lag(lat) over same_instant and lon = lag(lon) over same_instant))
        {% endif %}
            as is_same_time
    from echoes
    window same_instant as (partition by mmsi, ts, reason, is_duplicate order by lat, lon, sog, cog)
)

select
    * exclude (reason, is_duplicate, is_same_time),
    case
        when reason is not null then reason
        when is_duplicate then 'duplicate'
        when is_same_time then 'same_time'
    end as reason
from ranked
