-- One row per point, with all the columns of its track for conditions to use.
select
    points.*,
    chosen.* exclude (chosen.track_id, chosen.mmsi),
    st_point(points.lon, points.lat) as geom
from {{ ref('shaped') }} as points
inner join {{ ref('chosen') }} as chosen on points.track_id = chosen.track_id
