-- One row per leg of a track, with its direction in radians: that of p or q in equation 6.
-- Longitude is scaled to the length that it has there. A leg of no length has no direction.
{% from 'method/formulas.jinja' import wrapped %}
select
    track_id,
    ts,
    atan2({{ wrapped('lon - prev_lon') }} * cos(radians(lat + prev_lat) / 2), lat - prev_lat)
        as direction
from {{ ref('track_legs') }}
where lat != prev_lat or lon != prev_lon
