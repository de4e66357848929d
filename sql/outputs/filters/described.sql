-- One row per track, period, stop or voyage, with what is known of its vessel.
select
    {% if what == 'stops' %}
    items.*,
    vessels.ship_category,
    st_point(items.lon, items.lat) as geom,
    {% elif what in ('voyages', 'timeline') %}
    items.*,
    vessels.ship_category,
    {% elif what == 'points' %}
    -- For points, `geom` means the point.
    items.* exclude (items.geom),
    {% elif what == 'timeline_points' %}
    items.* exclude (items.geom),
    vessels.ship_category,
    {% else %}
    items.*,
    {% endif %}
    vessels.vessel_id,
    vessels.name,
    vessels.callsign,
    vessels.imo,
    vessels.ship_type,
    {% if has_flags %}
    vessels.flag,
    vessels.mmsi_class,
    {% endif %}
    vessels.length_m,
    vessels.width_m
from {{ ref('items') }} as items
inner join {{ ref('vessels') }} as vessels on items.mmsi = vessels.mmsi
