-- One row per believed report, with the little that is needed of it once the stays are found.
select
    mmsi,
    ship_no,
    row_no,
    ts,
    lat,
    lon,
    prev_lon,
    gap_s,
    follows_jump
from {{ ref('believed') }}
