-- One row per exported point.
select
    track_id,
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog,
    is_accepted,
    ship_category,
    vessel_id,
    name,
    ship_type,
    length_m,
    geom
from {{ ref('chosen_points') }}
