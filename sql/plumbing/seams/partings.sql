-- One row per time across which no stay depends on another: a trip's first or last still report
-- (timeline/3_stays/excursions.sql), or the end of a silence before it has any. The reports from
-- `from_ts` to `until_ts` decide it, and the silences on each side of it: those look a day ahead
-- and back (timeline/2_judge/silences.sql).
with

trips as (
    select
        mmsi,
        ship_no,
        trip_no,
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
        unnest(['arrival', 'departure']) as kind,
        unnest([arrival_ts, departure_ts]) as ts,
        unnest([arrival_ts, leaving_ts]) as from_ts,
        unnest([arrived_ts, gone_ts]) as until_ts
    from trips
    where arrival_ts is not null
    union all
    select
        mmsi,
        ship_no,
        'return' as kind,
        spells.start_ts as ts,
        legs.ts - to_seconds(legs.gap_s) as from_ts,
        spells.end_ts as until_ts
    from {{ ref('silences') }}
    inner join {{ ref('believed') }} as legs using (mmsi, ship_no, row_no)
    inner join {{ ref('excursions') }} as spells using (mmsi, ship_no)
    inner join trips using (mmsi, ship_no, trip_no)
    where legs.row_no = spells.first_no and coalesce(spells.start_ts < trips.arrival_ts, true)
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
    ends.kind,
    ends.ts,
    least(ends.from_ts, later.ts - interval 1 day) as from_ts,
    greatest(ends.until_ts, earlier.ts + interval 1 day) as until_ts
from ends
asof left join arguable as earlier
    on ends.mmsi = earlier.mmsi and ends.ship_no = earlier.ship_no and ends.ts >= earlier.ts
asof left join arguable as later
    on ends.mmsi = later.mmsi and ends.ship_no = later.ship_no and ends.ts < later.ts
where ends.until_ts is not null
