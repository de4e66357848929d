-- One row per track within `radius_nm` of the point `from_lat`, `from_lon` at the time `at_ts`,
-- nearest first. The bearing is that of the great circle from the point to the vessel.
{% from 'method/formulas.jinja' import haversine_nm %}
with

states as (
    {{ states }}
),

sighted as (
    select
        *,
        {{ haversine_nm('from_lat::double', 'from_lon::double', 'lat', 'lon') }} as range_nm,
        radians(lon - from_lon::double) as lon_change,
        sin(lon_change) * cos(radians(lat)) as east,
        cos(radians(from_lat::double)) * sin(radians(lat))
        - sin(radians(from_lat::double)) * cos(radians(lat)) * cos(lon_change) as north
    from states
    where range_nm <= radius_nm::double
)

select
    sighted.mmsi,
    vessels.name,
    vessels.ship_category,
    vessels.length_m,
    sighted.ts,
    sighted.lat,
    sighted.lon,
    sighted.sog,
    sighted.cog,
    sighted.range_nm,
    (degrees(atan2(sighted.east, sighted.north)) + 360) % 360 as bearing_deg,
    sighted.gap_s,
    sighted.track_id,
    tracks.is_accepted,
    vessels.vessel_id
from sighted
inner join {{ ref('vessels') }} as vessels on sighted.mmsi = vessels.mmsi
inner join {{ ref('tracks') }} as tracks on sighted.track_id = tracks.track_id
order by sighted.range_nm, sighted.track_id
