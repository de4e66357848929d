-- One row per report of the planted copy, with the ship that really sent it and its fault.
-- `planted` is an Arrow table. Should a fault put two reports at one instant, the sounder stays.
select
    mmsi,
    make_timestamp(time_us) as ts,
    lat,
    lon,
    nullif(sog, -1) as sog,
    nullif(cog, -1) as cog,
    nullif(second, -1) as second,
    ship,
    fault
from planted
qualify row_number() over (partition by mmsi, time_us order by fault, ship, lat, lon) = 1
