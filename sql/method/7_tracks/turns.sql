-- One row per leg with a direction, with its angle to the track's leg before it.
select
    track_id,
    direction - lag(direction) over (partition by track_id order by ts) as turn
from {{ ref('directions') }}
