-- One row per track, with the area and perimeter of its convex hull on the globe (equation 5).
-- The hull is taken in a gnomonic projection about the track's middle, where shortest paths are
-- straight, so one method serves a harbour, an ocean, the poles and 180°.
{% set e2 = '6.69437999014e-3' %}
with

-- The projection's eye is where the vertical at the middle meets the axis of WGS 84.
-- eye_depth is its distance from the surface, in equatorial radii.
centred as (
    select
        *,
        (west + east) / 2 as lon_0,
        sin(radians(south + north) / 2) as sin_0,
        cos(radians(south + north) / 2) as cos_0,
        1 / sqrt(1 - {{ e2 }} * sin_0 * sin_0) as eye_depth,
        -- Within a degree, the plane's scale is true to 0.03%.
        north - south < 1 and east - west < 1 as is_local
    from {{ ref('outlines') }}
),

-- The direction from the eye to each vertex, with x through the middle's meridian.
rays as (
    select
        *,
        list_transform(
            list_transform(vertices, lambda v: {
                'sin_lat': sin(radians(v.y)),
                'cos_lat': cos(radians(v.y)),
                'lon': radians(v.x - lon_0)
            }),
            lambda v: {
                'x': cos(v.lon) * v.cos_lat,
                'y': sin(v.lon) * v.cos_lat,
                'z': (1 - {{ e2 }}) * v.sin_lat
                + {{ e2 }} * eye_depth * sin_0 * sqrt(1 - {{ e2 }} * v.sin_lat * v.sin_lat)
            }
        ) as rays
    from centred
),

-- A track that reaches round half the globe has no convex hull.
projected as (
    select
        * exclude (rays),
        case
            when is_local then true
            else list_min(list_transform(rays, lambda r: r.z * sin_0 + r.x * cos_0)) > 0.001
        end as has_hull,
        list_transform(rays, lambda r: {
            'x': r.y / (r.z * sin_0 + r.x * cos_0),
            'y': (r.z * cos_0 - r.x * sin_0) / (r.z * sin_0 + r.x * cos_0)
        }) as plane_line,
        -- With a place in it twice, the extension may give a long, thin track a hull with a dent.
        if(never_returns, plane_line, list_distinct(plane_line)) as places
    from rays
),

hulled as (
    select
        * exclude (plane_line, places),
        case
            when has_hull and len(places) > 2
                then st_convexhull(places::point_2d[]::linestring_2d::geometry)
            when has_hull then places::point_2d[]::linestring_2d::geometry
        end as hull
    from projected
),

cornered as (
    select
        *,
        case
            when not is_local
                then (
                    case when st_dimension(hull) = 2 then st_exteriorring(hull) else hull end
                )::linestring_2d::point_2d[]::struct(x double, y double)[]
        end as corners
    from hulled
),

-- Further out, each edge and the middle span a spherical triangle, whose corners lie in the
-- directions (x1, y1, 1), (x2, y2, 1) and (0, 0, 1).
edged as (
    select
        * exclude (corners),
        [{
            'x1': a.x,
            'y1': a.y,
            'x2': corners[i % len(corners) + 1].x,
            'y2': corners[i % len(corners) + 1].y
        } for a, i in corners] as edges
    from cornered
)

select
    * exclude (hull, edges),
    round(pow(6378137 * eye_depth, 2) * case
        when is_local then st_area(hull)
        else abs(list_sum(list_transform(edges, lambda e: 2 * atan2(
            e.x1 * e.y2 - e.x2 * e.y1,
            (1 + sqrt(1 + e.x1 * e.x1 + e.y1 * e.y1)) * (1 + sqrt(1 + e.x2 * e.x2 + e.y2 * e.y2))
            + e.x1 * e.x2 + e.y1 * e.y2
        ))))
    end, 3) as hull_area_m2,
    -- The hull of a straight track is a line, whose perimeter runs there and back.
    round(6378137 * eye_depth * case
        when is_local then st_perimeter(hull) + 2 * st_length(hull)
        else list_sum(list_transform(edges, lambda e: atan2(
            sqrt(pow(e.x2 - e.x1, 2) + pow(e.y2 - e.y1, 2) + pow(e.x1 * e.y2 - e.x2 * e.y1, 2)),
            1 + e.x1 * e.x2 + e.y1 * e.y2
        )))
    end, 3) as hull_perimeter_m
from edged
