-- One row per leg and slice of time, in one window, as a straight motion in space.
{% from 'answers/terms.jinja' import axis %}
with

sliced as (
    select
        *,
        unnest(range(
            greatest(from_us // {{ slice_us | literal }}, {{ first_slice | literal }}),
            least((to_us - 1) // {{ slice_us | literal }}, {{ last_slice | literal }}) + 1
        )) as slice_no
    from {{ ref('moves') }}
    where
        is_{{ kind }} and to_us > {{ (first_slice * slice_us) | literal }}
        and from_us < {{ ((last_slice + 1) * slice_us) | literal }}
),

ended as (
    select
        mmsi,
        ship_no,
        slice_no,
        bow_deg,
        greatest(from_us, slice_no * {{ slice_us | literal }}) as t1,
        least(to_us, (slice_no + 1) * {{ slice_us | literal }}) as t2,
        {% for n in [1, 2] %}
        lat + lat_per_us * (t{{ n }} - from_us) as lat{{ n }},
        lon + lon_per_us * (t{{ n }} - from_us) as lon{{ n }},
        {% endfor %}
    from sliced
)

select
    * exclude (lat1, lon1, lat2, lon2),
    {% if kind == 'rendezvous' %}
    t1 // 3600000000 as hour_no,
    round(lat1 * 1000)::integer as lat_no,
    round(lon1 * 1000)::integer as lon_no,
    {% endif %}
    {% for name in 'xyz' %}
    {{ axis(name, 'lat1', 'lon1') }} as {{ name }},
    ({{ axis(name, 'lat2', 'lon2') }} - {{ name }}) / (t2 - t1) as v{{ name }},
    {% endfor %}
from ended
