-- As method/7_tracks/turns.sql, for sorted points.
select
    track_id,
    if(lag(track_id) over () = track_id, direction - lag(direction) over (), null) as turn
from {{ ref('directions') }}
