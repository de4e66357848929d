-- One row per segment, with its track numbered on from the tracks that the build keeps.
select verdicts.* replace (verdicts.track_no + restarts.n_earlier_tracks as track_no)
from {{ ref('verdicts') }} as verdicts
inner join {{ ref('restarts') }} as restarts on verdicts.mmsi = restarts.mmsi
