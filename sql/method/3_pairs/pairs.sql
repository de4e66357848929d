-- One row per two consecutive clean reports of a vessel. Time and place are the later one's.
select
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog,
    length_bin_m,
    gap_s, -- Time between the two, in seconds
    distance_nm, -- Great-circle distance between the two, in nautical miles
    speed_change_kn, -- Absolute change of SOG, in knots
    turn_rate_deg_s, -- Change of COG over the gap, in degrees a second; starboard is positive
    speed_deviation_kn, -- Mean reported SOG minus speed_kn, in knots
    speed_kn -- Speed from the positions: distance over gap, in knots
from {{ ref('legs') }}
where gap_s is not null
