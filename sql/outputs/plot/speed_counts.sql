-- One row per cell of mean reported speed and speed from the positions, with its legs.
-- Faster legs than `top` share the last cell.
{% from 'outputs/filters/terms.jinja' import inside %}
select
    floor(
        least(round(speed_kn + speed_deviation_kn, 6), {{ top | literal }}) / {{ step | literal }}
    )::integer as reported_cell,
    floor(least(speed_kn, {{ top | literal }}) / {{ step | literal }})::integer as calculated_cell,
    count(*) as n
from {{ ref('legs') }}
where speed_deviation_kn is not null and {{ inside(filters, 'lat', 'lon') }}
group by all
order by all
