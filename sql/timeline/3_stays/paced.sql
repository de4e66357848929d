-- One row per believed report, with its speed and that of the one before it: the SOG, or else the
-- speed from the positions.
select
    believed.*,
    coalesce(believed.sog, own.speed_kn) as speed_kn,
    coalesce(believed.prev_sog, earlier.speed_kn) as prev_speed_kn
from {{ ref('believed') }} as believed
{% for side, step in [('own', 0), ('earlier', 1)] %}
left join {{ ref('paces') }} as {{ side }}
    on
        believed.mmsi = {{ side }}.mmsi and believed.ship_no = {{ side }}.ship_no
        and believed.row_no = {{ side }}.row_no + {{ step }}
{% endfor %}
