-- One row per track with a leg across 180°.
select track_id
from {{ ref('points') }}
qualify not starts_track and abs(lon - lag(lon) over ()) > 180
