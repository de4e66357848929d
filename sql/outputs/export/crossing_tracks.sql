-- One row per leg across 180°, with the id of its track.
select track_id
from {{ ref('points') }}
qualify abs(lon - lag(lon) over (partition by track_id order by ts)) > 180
