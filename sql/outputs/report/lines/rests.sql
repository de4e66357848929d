-- One row per stop in `lines`, as a span that is cut to the period, and its one vertex.
{% from 'outputs/filters/terms.jinja' import inside %}
select
    chosen.line_id,
    1 as span_no,
    epoch(greatest(chosen.start_ts, {{ filters.start | literal }})) as start_s,
    epoch(least(chosen.end_ts, {{ filters.end | literal }})) as end_s,
    0 as length_mm,
    {{ 'stops.place_id' if has_places else 'null::bigint' }} as place_id,
    stops.kind,
    stops.unheard_s as silent_s,
    stops.lat,
    stops.lon
from {{ ref('lines') }} as chosen
inner join {{ ref('timeline') }} as periods on chosen.line_id = periods.period_id
inner join {{ ref('stops') }} as stops on periods.stop_id = stops.stop_id
where {{ inside(filters, 'stops.lat', 'stops.lon') }}
