-- One row per position that the filter keeps.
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
    file_id
from {{ ref('filtered_positions') }}
where reason is null
