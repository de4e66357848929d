-- One row per crossing of a gate in the period and the box.
{% from 'outputs/filters/terms.jinja' import during, inside %}
{% from 'outputs/report/terms.jinja' import is_wanted %}
select * from {{ ref('gate_crossings') }}
where {{ is_wanted('mmsi', ref('wanted_vessels')) }} and {{ during(filters, 'ts') }} and {{ inside(filters, 'lat', 'lon') }}
