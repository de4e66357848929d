-- One row per voyage that is new, or whose stops or tracks may have changed, as sailings.sql has it.
with

voyages as (
    select * from {{ ref('redone_voyages') }}
    union all by name
    select stored.*
    from {{ ref('stored_voyages') }} as stored
    inner join {{ ref('voyage_restarts') }} as restarts on stored.mmsi = restarts.mmsi
    left join {{ ref('done') }} as done on stored.mmsi = done.mmsi
    where stored.end_ts >= restarts.ts and (done.ts is null or stored.start_ts < done.ts)
)

select
    {% for column in [
        'voyage_id', 'mmsi', 'ship_no', 'origin_stop_id', 'destination_stop_id', 'start_ts',
        'end_ts', 'duration_s', 'distance_nm', 'unheard_s'
    ] %}
    voyages.{{ column }},
    {% endfor %}
    {% for side in ['origin', 'destination'] %}
    {{ side }}.lat as {{ side }}_lat,
    {{ side }}.lon as {{ side }}_lon,
    {% endfor %}
from voyages
inner join {{ ref('all_stops') }} as origin on voyages.origin_stop_id = origin.stop_id
inner join {{ ref('all_stops') }} as destination
    on voyages.destination_stop_id = destination.stop_id
