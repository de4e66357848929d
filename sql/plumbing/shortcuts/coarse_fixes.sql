-- As method/1_filter/coarse_fixes.sql, from counts by the hour and with no sort.
{% if has_coarse_fixes %}
with

fine_hours as (
    select
        mmsi,
        date_trunc('hour', ts) as hour,
        min(ts) as first_ts,
        max(ts) as last_ts
    from {{ ref('positions') }}
    where msg_type is distinct from 27 and abs(lat) <= 90 and abs(lon) <= 180
    group by all
),

-- A fine fix is within an hour of all its own clock hour, and of part of each neighbour.
fine_cover as (
    select
        fine_hours.mmsi,
        fine_hours.hour + to_hours(shifts.hours) as hour,
        max(fine_hours.last_ts + interval 1 hour) filter (where shifts.hours >= 0) as until_ts,
        min(fine_hours.first_ts - interval 1 hour) filter (where shifts.hours < 0) as from_ts
    from fine_hours
    cross join (values (-1), (0), (1)) as shifts (hours)
    group by all
)

select
    positions.*,
    positions.msg_type = 27
    and (positions.ts <= fine_cover.until_ts or positions.ts >= fine_cover.from_ts) as is_coarse_fix
from {{ ref('positions') }} as positions
left join fine_cover
    on positions.mmsi = fine_cover.mmsi and date_trunc('hour', positions.ts) = fine_cover.hour
{% else %}
select
    *,
    false as is_coarse_fix
from {{ ref('positions') }}
{% endif %}
