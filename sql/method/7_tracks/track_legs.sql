-- One row per report in a track, beside the track's position before it.
select
    *,
    lag(lat) over by_track as prev_lat,
    lag(lon) over by_track as prev_lon
from {{ ref('points') }}
window by_track as (partition by track_id order by ts)
