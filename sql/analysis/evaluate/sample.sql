-- One row per clean report in the draw, by vessel and time. -1 stands for not available.
select
    mmsi,
    epoch_us(ts) as time_us,
    lat,
    lon,
    coalesce(sog, -1) as sog,
    coalesce(cog, -1) as cog,
    coalesce(second, -1) as second,
    coalesce(sog, case when speed_kn <= 50 then speed_kn end, 0) as speed_kn
from {{ ref('legs') }}
order by mmsi, row_no
