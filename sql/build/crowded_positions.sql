-- One row per report that has another of its vessel less than 2 s away.
-- Only these can be `duplicate` or `same_time`, so only these are sorted again.
select
    rowid as row_no,
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog,
    second,
    reason
from {{ ref('sorted_positions') }}
where reason is null
qualify
    (lag(mmsi) over () = mmsi and epoch_us(ts) - lag(epoch_us(ts)) over () < 2000000)
    or (lead(mmsi) over () = mmsi and lead(epoch_us(ts)) over () - epoch_us(ts) < 2000000)
