-- One row per first or last still report of a trip (timeline/3_stays/excursions.sql), with the
-- reports that decide it: those from `from_ts` to `until_ts`. No stay depends on what lies on its
-- other side. Only a silence does, on the other long gaps within a day (2_judge/silences.sql).
with

trips as (
    select
        mmsi,
        ship_no,
        min(start_ts) filter (is_still) as arrival_ts,
        min(end_ts) filter (is_still) as arrived_ts,
        max(start_ts) filter (is_still) as leaving_ts,
        max(end_ts) filter (is_still) as departure_ts,
        lead(min(end_ts)) over (partition by mmsi, ship_no order by trip_no) as gone_ts
    from {{ ref('excursions') }}
    group by mmsi, ship_no, trip_no
),

ends as (
    select
        mmsi,
        ship_no,
        unnest([true, false]) as is_arrival,
        unnest([arrival_ts, departure_ts]) as ts,
        unnest([arrival_ts, leaving_ts]) as from_ts,
        unnest([arrived_ts, gone_ts]) as until_ts
    from trips
    where arrival_ts is not null
),

arguable as materialized (
    select
        mmsi,
        ship_no,
        ts
    from {{ ref('believed') }}
    where holds_course and gap_s > long_s and gap_s <= 43200
)

select
    ends.mmsi,
    ends.ship_no,
    ends.is_arrival,
    ends.ts,
    least(ends.from_ts, later.ts - interval 1 day) as from_ts,
    greatest(ends.until_ts, earlier.ts + interval 1 day) as until_ts
from ends
asof left join arguable as earlier
    on ends.mmsi = earlier.mmsi and ends.ship_no = earlier.ship_no and ends.ts >= earlier.ts
asof left join arguable as later
    on ends.mmsi = later.mmsi and ends.ship_no = later.ship_no and ends.ts < later.ts
where ends.until_ts is not null
