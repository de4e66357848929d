-- One row per report on the line of a period that is no stop, in one share of the periods.
-- The period's id stands in `track_id`, so that the steps for tracks can draw it.
with

members as (
    select
        period_id as track_id,
        mmsi,
        ship_no,
        from_no,
        unnest(range(from_no, to_no + 1)) as row_no
    from {{ ref('periods') }}
    where state != 'stopped' and hash(period_id) % {{ n_slices | literal }} = {{ slice | literal }}
)

select
    members.track_id,
    way.ts,
    way.lat,
    way.lon,
    case when row_no > members.from_no then way.prev_lon end as prev_lon
from {{ ref('way') }} as way
inner join members using (mmsi, ship_no, row_no)
