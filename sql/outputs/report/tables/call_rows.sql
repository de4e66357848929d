-- One row per chosen port call, as the page holds it. Times are seconds since 1970.
{% from 'outputs/report/terms.jinja' import by_lot %}
select
    mmsi,
    ship_no,
    place_id,
    epoch(arrival_ts) as start_s,
    epoch(departure_ts) as end_s,
    anchor_s,
    berth_s,
    unclear_s,
    arrival_seen,
    departure_seen,
    previous_place_id,
    trip_s,
    trip_unheard_s > 0 as is_unheard,
    round(trip_nm, 3) as trip_nm
from {{ ref('calls') }}
order by {{ by_lot }}, call_id
