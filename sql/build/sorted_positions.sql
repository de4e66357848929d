-- One row per position in a bucket, by vessel and time. This is the build's one large sort:
-- later steps read the rows in this order, with windows that need no sort of their own.
select
    screened.mmsi,
    screened.ts,
    screened.lat,
    screened.lon,
    screened.sog,
    screened.cog,
    screened.second,
    screened.stop_speed_kn < {{ settings.stop_speed | literal }} as is_still,
    screened.stop_speed_kn >= {{ settings.stop_speed | literal }} + 2 as is_fast,
    screened.reason,
    vessels.length_bin_m
from {{ ref('screened_positions') }} as screened
left join {{ ref('vessels') }} as vessels on screened.mmsi = vessels.mmsi
-- Reports at one instant go by the hash of their place, as in the views, and then of their speed.
-- One short key costs less than three long ones.
order by
    screened.mmsi,
    screened.ts,
    (hash(screened.lat, screened.lon) >> 16 << 16) + (hash(screened.sog) & 65535)
