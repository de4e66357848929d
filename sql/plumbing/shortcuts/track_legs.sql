-- As method/7_tracks/track_legs.sql, for sorted points.
select
    *,
    case when not starts_track then lag(lat) over () end as prev_lat,
    case when not starts_track then lag(lon) over () end as prev_lon
from {{ ref('points') }}
