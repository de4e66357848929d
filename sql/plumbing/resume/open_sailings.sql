-- One row per voyage that is new or whose tracks may have changed, as sailings.sql has it.
-- noqa: disable=RF02
select * from {{ ref('sailings') }}
union all by name
select
    stored.* exclude (
        tracked_nm, n_tracks, origin_place_id, origin_name, destination_place_id, destination_name
    )
from {{ ref('stored_voyages') }} as stored
inner join {{ ref('voyage_restarts') }} as restarts on stored.mmsi = restarts.mmsi
left join {{ ref('done') }} as done on stored.mmsi = done.mmsi
where stored.end_ts >= restarts.ts and (done.ts is null or stored.end_ts < done.ts)
