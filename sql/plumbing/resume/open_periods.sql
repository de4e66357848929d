-- One row per period from a vessel's last stop before its seam on, as far as voyages need of it.
with

origins as (
    select
        done.mmsi,
        done.ship_no,
        done.ts as seam_ts,
        max(stops.start_ts) as ts
    from {{ ref('done') }} as done
    inner join {{ ref('stored_stops') }} as stops
        on done.mmsi = stops.mmsi and done.ship_no = stops.ship_no and done.ts > stops.start_ts
    group by all
),

periods as (
    select stored.* exclude (geom) -- noqa: RF02
    from {{ ref('stored_timeline') }} as stored
    inner join origins on stored.mmsi = origins.mmsi and stored.ship_no = origins.ship_no
    where stored.start_ts >= origins.ts and stored.start_ts < origins.seam_ts
    union all by name
    select * exclude (geom) from {{ ref('redone_timeline') }}
)

select
    *,
    (distance_nm * 1852e6)::bigint as distance_um
from periods
