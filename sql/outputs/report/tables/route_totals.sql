-- One row per pair of places, in each direction, with the trips that arrived in the period.
select
    origin_place_id as previous_place_id,
    destination_place_id as place_id,
    n_trips,
    n_trips - n_heard as n_unheard,
    n_ships,
    median_s as trip_s,
    median_nm as trip_nm
from {{ ref('routes') }}
order by n_trips desc, origin_place_id asc, destination_place_id asc
