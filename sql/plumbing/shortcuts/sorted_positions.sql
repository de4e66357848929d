-- One row per position in a bucket, by vessel and time. Later steps read the rows in this order,
-- with windows that need no sort of their own. One that `is_shared` serves the timeline too.
{% from 'macros.jinja' import coded, tie_break %}
{% from 'timeline/units.jinja' import report_order %}
select
    {% for column in ['mmsi'] + (
        report_order.split(', ') if is_shared else ['ts', 'lat', 'lon', 'sog', 'cog', 'second']
    ) %}
    screened.{{ column }},
    {% endfor %}
    {{ coded('screened.reason') }} as reason,
    vessels.length_bin_m
from {{ ref('screened_positions') }} as screened
left join {{ ref('vessels') }} as vessels on screened.mmsi = vessels.mmsi
{% if is_shared %}
order by screened.mmsi, {{ report_order }}
{% elif settings.method == 'continuity' %}
order by screened.mmsi, screened.ts, {{ tie_break() }}
{% else %}
order by screened.mmsi, screened.ts
{% endif %}
