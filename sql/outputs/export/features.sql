-- One row per GeoJSON feature, as text.
select
    json_object(
        'type', 'Feature',
        'properties', struct_pack(*columns(* exclude (geom))),
        'geometry', st_asgeojson(geom)
    )::varchar as feature
from {{ ref('sorted') }}
