-- One row per stop on the map.
select
    mmsi,
    ship_no,
    start_s,
    end_s,
    place_id,
    kind,
    silent_s,
    round(lat, 5) as lat,
    round(lon, 5) as lon
from {{ ref('period_spans') }}
where is_drawn and state = 'stopped'
order by line_id
