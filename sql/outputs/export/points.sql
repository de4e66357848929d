-- One row per exported point.
{% from 'outputs/filters/terms.jinja' import during, inside %}
select
    {% if what == 'points' %}
    track_id,
    mmsi,
    {% else %}
    period_id,
    mmsi,
    ship_no,
    state,
    {% endif %}
    ts,
    lat,
    lon,
    sog,
    cog,
    {% if what == 'points' %}
    is_accepted,
    {% endif %}
    ship_category,
    vessel_id,
    name,
    ship_type,
    length_m,
    geom
from {{ ref('chosen_points') }}
where {{ during(filters, 'ts') }} and {{ inside(filters, 'lat', 'lon') }}
