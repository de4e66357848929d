-- One row per meeting.
{% from 'outputs/filters/terms.jinja' import overlaps, inside %}
{% from 'outputs/report/terms.jinja' import is_wanted %}
select * from {{ ref('encounters') }}
where ({{ is_wanted('mmsi', ref('wanted_vessels')) }} or {{ is_wanted('other_mmsi', ref('wanted_vessels')) }}) and {{ overlaps(filters, 'start_ts', 'end_ts') }} and {{ inside(filters, 'lat', 'lon') }}
