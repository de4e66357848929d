-- One row per report on the line of a period that is no stop, in one share of the periods.
-- The period's id stands in `track_id`, so that the steps for tracks can draw it.
-- noqa: disable=RF02
{% from 'timeline/units.jinja' import block_no, blocks %}
with

members as (
    select
        period_id as track_id,
        mmsi,
        ship_no,
        from_no,
        to_no,
        {{ blocks('from_no', 'to_no') }} as block_no
    from {{ ref('periods') }}
    where state != 'stopped' and hash(period_id) % {{ n_slices | literal }} = {{ slice | literal }}
)

select
    members.track_id,
    way.ts,
    way.lat,
    way.lon,
    case when row_no > from_no then way.prev_lon end as prev_lon
from {{ ref('way') }} as way
inner join members
    on
        way.mmsi = members.mmsi and way.ship_no = members.ship_no
        and {{ block_no('row_no') }} = members.block_no and row_no between from_no and to_no
