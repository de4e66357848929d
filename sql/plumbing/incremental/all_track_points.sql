-- One row per report in a track, as the stored table will be once this build is in it.
select stored.*
from {{ ref('stored_track_points') }} as stored
left join {{ ref('restarts') }} as restarts on stored.mmsi = restarts.mmsi
where restarts.mmsi is null or stored.ts < restarts.restart_ts
union all by name
select * from {{ ref('track_points') }}
