-- One row per dropped report on the map: at most `most`, as a fixed sample.
select
    mmsi,
    lon,
    lat,
    epoch_ms(ts) // 1000 as time_s,
    reason
from {{ ref('outliers') }}
order by hash(mmsi, ts), mmsi, ts
limit {{ most | literal }}
