-- One row per period between two stops of a ship, with the stops, if the ship sailed in between.
with

flanked as (
    select
        *,
        last_value(stop_id ignore nulls) over (by_ship rows unbounded preceding) as origin_stop_id,
        first_value(stop_id ignore nulls)
            over (by_ship rows between current row and unbounded following) as destination_stop_id
    from {{ ref('periods') }}
    window by_ship as (partition by mmsi, ship_no order by start_ts)
)

select *
from flanked
where stop_id is null and origin_stop_id is not null and destination_stop_id is not null
window by_voyage as (partition by origin_stop_id)
qualify
    max(state = 'under_way') over by_voyage
    or sum(distance_um) over by_voyage > {{ settings.stop_radius | literal }} * 1e6
