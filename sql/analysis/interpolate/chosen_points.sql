-- One row per report of a chosen track.
select points.*
from {{ ref('track_points') }} as points
semi join {{ ref('chosen') }} as chosen on points.track_id = chosen.track_id
