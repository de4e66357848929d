-- One row per chosen encounter, as the page holds it.
{% from 'outputs/report/terms.jinja' import by_lot %}
select
    mmsi,
    other_mmsi,
    kind,
    situation,
    epoch(start_ts) as start_s,
    epoch(end_ts) as end_s,
    epoch(date_trunc('second', closest_ts)) as time_s,
    round(distance_m) as distance_m,
    round(lat, 5) as lat,
    round(lon, 5) as lon
from {{ ref('meetings') }}
order by {{ by_lot }}, start_ts, other_mmsi, kind, ship_no, other_ship_no
