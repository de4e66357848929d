-- One row per ship and hour with a report under way that lies outside every zone and clear of every
-- line. No visit or crossing before it has a bearing on one after it, so an update can begin there.
-- The speeds at it rest on the reports from `from_ts` to `until_ts`.
-- noqa: disable=RF02
with

touched as (
    select
        mmsi,
        ship_no,
        unnest([leg_no, leg_no + 1]) as leg_no
    from {{ ref('brushes') }}
),

clear as (
    select
        mmsi,
        ship_no,
        min(leg_no) as leg_no
    from {{ ref('logged_legs') }}
    anti join touched using (mmsi, ship_no, leg_no)
    where state = 'under_way' and duration_s > 0
    group by mmsi, ship_no, epoch_ms(ts) // 3600000
),

-- How far the spans that have begun so far reach.
covered as (
    select
        mmsi,
        ship_no,
        entry.leg_no as first_no,
        max(exit.leg_no) over (partition by mmsi, ship_no order by entry.leg_no) as last_no
    from {{ ref('spans') }}
),

outside as (
    select
        clear.*,
        unnest([-2, 0, 2]) as shift
    from clear
    asof left join covered
        on
            clear.mmsi = covered.mmsi and clear.ship_no = covered.ship_no
            and clear.leg_no >= covered.first_no
    where covered.last_no is null or covered.last_no < clear.leg_no
)

select
    legs.mmsi,
    legs.ship_no,
    min(legs.ts) filter (outside.shift = 0) as ts,
    min(legs.next_ts - to_microseconds(legs.base_us)) as from_ts,
    max(legs.next_ts) as until_ts
from outside
inner join {{ ref('logged_legs') }} as legs
    on
        outside.mmsi = legs.mmsi and outside.ship_no = legs.ship_no
        and outside.leg_no + outside.shift = legs.leg_no
group by legs.mmsi, legs.ship_no, outside.leg_no
having count(*) = 3
