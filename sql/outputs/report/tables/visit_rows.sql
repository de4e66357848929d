-- One row per chosen visit to a zone, as the page holds it.
{% from 'outputs/report/terms.jinja' import by_lot %}
select
    mmsi,
    ship_no,
    zone_id,
    epoch(entry_ts) as start_s,
    epoch(exit_ts) as end_s,
    entry_seen as arrival_seen,
    exit_seen as departure_seen,
    round(distance_nm, 2) as distance_nm,
    round(top_speed_kn, 1) as top_speed_kn
from {{ ref('visits') }}
order by {{ by_lot }}, entry_ts, zone_id, ship_no
