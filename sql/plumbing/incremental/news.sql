-- One row per vessel whose timeline must be made again: it has new positions, or new tracks.
select
    mmsi,
    vessels.n_positions
from {{ ref('vessels') }} as vessels
semi join {{ ref('restarts') }} using (mmsi)
