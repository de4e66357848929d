-- One row per listed port or town that may label the map, the greatest first: the large ports of
-- the world, and all within the frame.
{% from 'outputs/plot/frame.jinja' import inside %}
select
    place_id,
    name,
    round(lat, 4) as lat,
    round(lon, 4) as lon,
    reach_m
from {{ ref('ports') }}
where reach_m > 10000 or {{ inside(west, south, east, north) }}
order by reach_m desc, place_id asc
limit {{ most | literal }}
