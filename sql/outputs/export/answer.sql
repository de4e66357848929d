-- One row per row of an answer, with a point for it and with what is known of its ships.
-- noqa: disable=AL09,RF01,RF02,LT02
{% set particulars = [
    'ship_category', 'vessel_id', 'name', 'callsign', 'imo', 'ship_type', 'flag', 'mmsi_class',
    'length_m', 'width_m'
] %}
{% set sides = {'places': [], 'zones': [], 'encounters': ['', 'other_']}.get(what, ['']) %}
select
    items.*,
    {% for side in sides %}
    {% for column in particulars %}
    {{ side }}vessel.{{ column }} as {{ side }}{{ column }},
    {% endfor %}
    {% endfor %}
    {% if what == 'port_calls' %}
    places.country,
    places.locode,
    places.lat,
    places.lon,
    st_point(places.lon, places.lat) as geom
    {% elif what == 'zone_visits' %}
    st_point(items.entry_lon, items.entry_lat) as geom
    {% elif what != 'zones' %}
    st_point(items.lon, items.lat) as geom
    {% endif %}
from {{ ref('items') }} as items
{% for side in sides %}
inner join {{ ref('vessels') }} as {{ side }}vessel on items.{{ side }}mmsi = {{ side }}vessel.mmsi
{% endfor %}
{% if what == 'port_calls' %}
inner join {{ ref('places') }} as places on items.place_id = places.place_id
{% endif %}
