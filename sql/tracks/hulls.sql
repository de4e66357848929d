-- One row per track, with the area and perimeter of its convex hull on the globe.
-- The hull is taken in a gnomonic projection about the track's middle, where shortest paths are
-- straight, so one formula serves a harbour, an ocean, the poles and 180°.
{% set e2 = 0.00669437999014 %}
with

unwrapped as (
    select
        *,
        case
            when crosses_180 then list_transform(lons, lambda lon: (lon + 360) % 360)
            else lons
        end as even_lons
    from {{ ref('outlines') }}
),

boxed as (
    select
        *,
        list_min(lats) as south,
        list_max(lats) as north,
        list_min(even_lons) as west,
        list_max(even_lons) as east
    from unwrapped
),

-- The projection's eye is where the vertical at the middle meets the axis of WGS 84.
-- eye_depth is its distance from the surface, in equatorial radii.
centred as (
    select
        *,
        (west + east) / 2 as lon_0,
        sin(radians(south + north) / 2) as sin_0,
        cos(radians(south + north) / 2) as cos_0,
        1 / sqrt(1 - {{ e2 }}::double * sin_0 * sin_0) as eye_depth
    from boxed
),

-- The direction from the eye to each vertex, with x through the middle's meridian.
rays as (
    select
        *,
        [{
            'x': cos(radians(even_lons[i] - lon_0)) * cos(radians(lat)),
            'y': sin(radians(even_lons[i] - lon_0)) * cos(radians(lat)),
            'z': (1 - {{ e2 }}::double) * sin(radians(lat)) + {{ e2 }}::double * eye_depth * sin_0
            * sqrt(1 - {{ e2 }}::double * pow(sin(radians(lat)), 2))
        } for lat, i in lats] as rays
    from centred
),

-- A track that reaches round half the globe has no convex hull.
projected as (
    select
        * exclude (rays),
        case
            when list_min(list_transform(rays, lambda r: r.z * sin_0 + r.x * cos_0)) > 0.001
                then list_transform(rays, lambda r: {
                    'x': r.y / (r.z * sin_0 + r.x * cos_0),
                    'y': (r.z * cos_0 - r.x * sin_0) / (r.z * sin_0 + r.x * cos_0)
                })
        end as plane
    from rays
),

hulled as (
    select
        *,
        case
            when n_points > 3 then st_convexhull(plane::point_2d []::linestring_2d::geometry)
        end as hull
    from projected
),

-- Three vertices or fewer are their own hull.
cornered as (
    select
        * exclude (plane, hull),
        case
            when n_points <= 3 then plane
            when st_dimension(hull) = 0 then plane[:1]
            else (
                case when st_dimension(hull) = 2 then st_exteriorring(hull) else hull end
            )::linestring_2d::point_2d []::struct(x double, y double) []
        end as corners
    from hulled
),

-- Each edge and the middle span a spherical triangle. Its corners are (x, y, 1) and (0, 0, 1).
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
    * exclude (edges),
    round(pow(6378137 * eye_depth, 2) * abs(list_sum(list_transform(edges, lambda e: 2 * atan2(
        e.x1 * e.y2 - e.x2 * e.y1,
        (1 + sqrt(1 + e.x1 * e.x1 + e.y1 * e.y1)) * (1 + sqrt(1 + e.x2 * e.x2 + e.y2 * e.y2))
        + e.x1 * e.x2 + e.y1 * e.y2
    )))), 3) as hull_area_m2,
    round(6378137 * eye_depth * list_sum(list_transform(edges, lambda e: atan2(
        sqrt(pow(e.x2 - e.x1, 2) + pow(e.y2 - e.y1, 2) + pow(e.x1 * e.y2 - e.x2 * e.y1, 2)),
        1 + e.x1 * e.x2 + e.y1 * e.y2
    ))), 3) as hull_perimeter_m
from edged
