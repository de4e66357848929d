-- One row per ship and sitting, with the times between which its spells are sure: too far from the
-- sitting's ends for any rule to reach over them. A false run looks at up to 7 reports on either
-- side, a speed at 90 s, and a spell at 5 minutes.
with

extents as (
    select
        mmsi,
        sitting,
        max(day) + 1 as next_day,
        sum(n_positions)::bigint as n_positions,
        sum(n_minutes)::bigint as n_minutes
    from {{ ref('calendar') }}
    group by mmsi, sitting
),

ends as (
    select
        way.mmsi,
        way.ship_no,
        calendar.sitting,
        min(way.ts, 16)[16] + interval 10 minute as first_sure_ts,
        max(way.ts, 16)[16] - interval 10 minute as last_sure_ts
    from {{ ref('way') }} as way
    inner join {{ ref('calendar') }} as calendar
        on way.mmsi = calendar.mmsi and way.ts::date = calendar.day
    group by all
)

select * -- noqa: RF02
from ends
inner join extents using (mmsi, sitting)
