-- One row per position, with the filter's reason against it if that is about its place or time.
{% from 'macros.jinja' import coded %}
{% from 'timeline/units.jinja' import report_order %}
select
    {% for column in ['mmsi'] + report_order.split(', ') + ['station'] * (not is_presorted) %}
    {{ column }},
    {% endfor %}
    {{ coded("nullif(reason, 'no_speed')") }} as reason
from {{ ref('screened') }}
{% if is_presorted %}
order by mmsi, {{ report_order }}
{% endif %}
