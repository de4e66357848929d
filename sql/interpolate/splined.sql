-- One row per row of `linear`, with the values of the spline in their place.
select
    linear.* replace (
        {% for name in ['lat', 'lon', 'sog', 'cog'] %}
        nullif(curve.{{ name }}, 'nan'::double) as {{ name }},
        {% endfor %}
    )
from {{ ref('linear') }} as linear
inner join curve on linear.track_id = curve.track_id and epoch_us(linear.ts) = curve.at_us
