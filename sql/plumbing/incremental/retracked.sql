-- One row per vessel whose `track_points` change, with the time of the first that does.
with

ledger as (
    select
        *,
        1 as weight
    from {{ ref('track_points') }}
    union all by name
    select
        stored.*,
        -1 as weight
    from {{ ref('stored_track_points') }} as stored
    inner join {{ ref('restarts') }} as restarts
        on stored.mmsi = restarts.mmsi and stored.ts >= restarts.restart_ts
    where stored.ts >= (select min(earliest.restart_ts) from {{ ref('restarts') }} as earliest)
),

unlike as (
    select
        mmsi,
        ts
    from ledger
    group by mmsi, ts, track_id, lat, lon, sog, cog
    having sum(weight) != 0
)

select
    mmsi,
    min(ts) as ts
from unlike
group by mmsi
