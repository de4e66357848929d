-- One row per report in a track.
select
    track_id,
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog
from {{ ref('points') }}
