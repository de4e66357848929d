-- One row per ship of a chosen vessel and instant at which it was heard: the report that the
-- timeline's lines pass through.
select
    mmsi,
    ship_no,
    ts,
    lat,
    lon,
    sog,
    cog
from {{ ref('timeline_points') }}
where mmsi in (select chosen.mmsi from {{ ref('chosen') }} as chosen)
qualify row_number() over (partition by mmsi, ship_no, ts order by lat, lon) = 1
