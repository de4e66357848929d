-- One row per point that Douglas-Peucker keeps. A degree is given the greatest length that it has
-- along the track, so no dropped point is more than the tolerance from the line.
with

stepped as (
    select
        *,
        row_number() over by_track as vertex_no,
        coalesce(round((lag(lon) over by_track - lon) / 360), 0) as turn,
        max(cos(radians(lat))) over (partition by track_id) as widest
    from {{ ref('points') }}
    window by_track as (partition by track_id order by ts)
),

unwrapped as materialized (
    select
        *,
        (lon + 360 * sum(turn) over (partition by track_id order by ts)) * widest as x
    from stepped
),

-- The vertex number rides along as the height, which only text can give to a line.
outlines as (
    select
        track_id,
        list(concat_ws(' ', x, lat, vertex_no) order by vertex_no) as vertices
    from unwrapped
    group by track_id
),

-- The last vertex is doubled, so that a single point is a line too.
kept as (
    select
        track_id,
        unnest([1, len(vertices)] || list_transform(
            st_dump(st_points(st_simplify(
                st_geomfromtext(
                    'linestring z (' || array_to_string(vertices || vertices[-1:], ',') || ')'
                ),
                {{ tolerance_m | literal }} / 111700
            ))),
            lambda part: st_z(part.geom)::bigint
        )) as vertex_no
    from outlines
)

select * exclude (vertex_no, turn, widest, x)
from unwrapped
where (track_id, vertex_no) in (select (kept.track_id, kept.vertex_no) from kept)
