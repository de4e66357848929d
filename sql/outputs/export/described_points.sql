-- One row per point, with all the columns of its track or period for conditions to use.
select
    points.*,
    chosen.* exclude ({{ key }}, mmsi), -- noqa: RF02
    st_point(points.lon, points.lat) as geom
from {{ ref('shaped') }} as points
inner join {{ ref('chosen') }} as chosen on points.{{ key }} = chosen.{{ key }}
