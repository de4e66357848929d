-- One row per report of a track that lies in a voyage.
select
    voyages.voyage_id,
    points.track_id,
    points.mmsi,
    points.ts,
    points.lat,
    points.lon,
    points.sog,
    points.cog
from {{ ref('track_points') }} as points
asof join {{ ref('voyages') }} as voyages
    on points.mmsi = voyages.mmsi and points.ts >= voyages.start_ts
where points.ts <= voyages.end_ts
