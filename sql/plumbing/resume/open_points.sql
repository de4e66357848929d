-- One row per report of a track that may lie in one of `open_sailings`.
with

firsts as (
    select
        mmsi,
        min(start_ts) as ts
    from {{ ref('open_sailings') }}
    group by mmsi
)

select points.*
from {{ ref('all_track_points') }} as points
inner join firsts on points.mmsi = firsts.mmsi and points.ts >= firsts.ts
