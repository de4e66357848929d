-- One row per place that the page names.
select
    places.place_id,
    left(places.name, {{ most_chars | literal }}) as name,
    places.country,
    places.source = 'zone' as is_zone,
    round(places.lat, 4) as lat,
    round(places.lon, 4) as lon
from {{ ref('places') }} as places
semi join named on places.place_id = named.id
order by places.place_id
