-- One row per line that may be in the box only outside the period, or, if it is a voyage, never.
{% from 'outputs/filters/terms.jinja' import within_period %}
{% set is_moving = "state != 'stopped'" if what == 'timeline' else 'true' %}
{% if what == 'voyages' %}
select * from {{ ref('items') }}
{% else %}
select * exclude (geom)
from {{ ref('items') }}
where {{ is_moving }} and not {{ within_period(filters, 'start_ts', 'end_ts') }}
{% endif %}
