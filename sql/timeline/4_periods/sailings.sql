-- One row per voyage, with all that does not depend on the method.
{% from 'method/formulas.jinja' import seconds %}
with

sailed as (
    select
        origin_stop_id,
        destination_stop_id,
        sum(distance_um) / 1852e6 as distance_nm,
        sum(if(state = 'unheard', epoch_us(end_ts) - epoch_us(start_ts), 0)) / 1e6 as unheard_s
    from {{ ref('passages') }}
    group by origin_stop_id, destination_stop_id
)

select
    sailed.*,
    sailed.origin_stop_id as voyage_id,
    origin.mmsi,
    origin.ship_no,
    origin.end_ts as start_ts,
    destination.start_ts as end_ts,
    {{ seconds('origin.end_ts', 'destination.start_ts') }} as duration_s,
    origin.lat as origin_lat,
    origin.lon as origin_lon,
    destination.lat as destination_lat,
    destination.lon as destination_lon
from sailed
inner join {{ ref('stops') }} as origin on sailed.origin_stop_id = origin.stop_id
inner join {{ ref('stops') }} as destination on sailed.destination_stop_id = destination.stop_id
