-- One row per position, with the filter's verdict.
select
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog,
    heading,
    nav_status,
    msg_type,
    second,
    station,
    file_id,
    reason -- The first reason to leave it out; NULL if it is kept
from {{ ref('deduplicated_positions') }}
