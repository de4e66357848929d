-- One row per stop on the map: at most `most`, the longest first.
select
    mmsi,
    lon,
    lat,
    epoch_ms(start_ts) // 1000 as start_s,
    epoch_ms(end_ts) // 1000 - start_s as duration_s,
    round(radius_m)::bigint as radius_m,
    n_reports
from {{ ref('stops') }}
order by end_ts - start_ts desc, stop_id asc
limit {{ most | literal }}
