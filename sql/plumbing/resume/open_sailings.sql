-- One row per voyage that is new or whose tracks may have changed, as sailings.sql has it.
select * from {{ ref('sailings') }}
union all by name
select
    {% for column in [
        'voyage_id', 'mmsi', 'ship_no', 'origin_stop_id', 'destination_stop_id', 'start_ts',
        'end_ts', 'duration_s', 'distance_nm', 'unheard_s', 'origin_lat', 'origin_lon',
        'destination_lat', 'destination_lon'
    ] %}
    stored.{{ column }}{{ ',' if not loop.last }}
    {% endfor %}
from {{ ref('stored_voyages') }} as stored
inner join {{ ref('voyage_restarts') }} as restarts on stored.mmsi = restarts.mmsi
left join {{ ref('done') }} as done on stored.mmsi = done.mmsi
where stored.end_ts >= restarts.ts and (done.ts is null or stored.end_ts < done.ts)
