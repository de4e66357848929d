-- One row per report that the judge sees, beside the one before it in its sitting.
-- `fix_no` rises by one from each of a vessel's reports to the next.
-- noqa: disable=RF02
{% from 'timeline/units.jinja' import report_order %}
{% set compared = ['ts', 'lat', 'lon', 'sog', 'cog', 'second'] %}
with

neighbours as (
    select
        mmsi,
        row_number() over by_vessel as fix_no,
        ts,
        lat,
        lon,
        sog,
        cog,
        second,
        heading,
        nav_status,
        file_id,
        ts::date as day,
        {% for column in compared %}
        lag({{ column }}) over by_vessel as prev_{{ column }},
        {% endfor %}
        coalesce(msg_type = 27, false) as is_coarse
    from {{ ref('echoes') }}
    where reason is null and not is_echo
    window by_vessel as (partition by mmsi order by {{ report_order }})
)

select
    neighbours.* exclude (
        is_coarse, day, prev_{{ compared | join(', prev_') }}
    ),
    {% for column in compared %}
    case when neighbours.prev_ts >= stamps.sitting then neighbours.prev_{{ column }} end
        as prev_{{ column }},
    {% endfor %}
    stamps.sitting,
    stamps.stamp_s,
    -- A long-range report is good to a tenth of a minute of arc.
    greatest(stamps.grain_m, if(neighbours.is_coarse, 200, 0))::smallint as grain_m
from neighbours
inner join {{ ref('stamps') }} as stamps using (mmsi, file_id, day)
