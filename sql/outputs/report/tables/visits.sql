-- One row per visit.
{% from 'outputs/filters/terms.jinja' import overlaps, inside %}
{% from 'outputs/report/terms.jinja' import is_wanted %}
select * from {{ ref('zone_visits') }}
where {{ is_wanted('mmsi', ref('wanted_vessels')) }} and {{ overlaps(filters, 'entry_ts', 'exit_ts') }} and {{ inside(filters, 'entry_lat', 'entry_lon') }}
