-- One row per chosen crossing of a gate, as the page holds it.
{% from 'outputs/report/terms.jinja' import by_lot %}
select
    mmsi,
    ship_no,
    zone_id,
    -- Cut, not rounded, so that a crossing just before midnight keeps its day.
    epoch(date_trunc('second', ts)) as time_s,
    direction,
    round(speed_kn, 1) as speed_kn,
    is_unheard,
    round(lat, 5) as lat,
    round(lon, 5) as lon
from {{ ref('crossings') }}
order by {{ by_lot }}, ts, zone_id, ship_no
