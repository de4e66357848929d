-- One row per port call that overlaps the period, with a stop in the box.
{% from 'outputs/filters/terms.jinja' import inside, overlaps %}
{% from 'outputs/report/terms.jinja' import is_wanted %}
select calls.*
from {{ ref('port_calls') }} as calls
where
    {{ is_wanted('calls.mmsi', ref('wanted_vessels')) }}
    and {{ overlaps(filters, 'calls.arrival_ts', 'calls.departure_ts') }}
    {% if filters.bbox %}
    and exists (
        select 1 from {{ ref('stops') }} as stops
        where
            stops.mmsi = calls.mmsi and stops.ship_no = calls.ship_no
            and stops.start_ts between calls.arrival_ts and calls.departure_ts
            and {{ inside(filters, 'stops.lat', 'stops.lon') }}
    )
    {% endif %}
