-- One row per track, with the line through its points; in parts where it crosses 180°.
-- A single vertex is doubled, to stay a line.
with

grouped as (
    select
        track_id,
        list({ 'x': lon, 'y': lat } order by ts) as vertices
    from {{ ref('points') }}
    group by track_id
)

select
    grouped.track_id,
    case
        when crossing_lines.geom is not null then crossing_lines.geom
        when len(grouped.vertices) > 1 then grouped.vertices::point_2d[]::linestring_2d::geometry
        else (grouped.vertices || grouped.vertices)::point_2d[]::linestring_2d::geometry
    end as geom
from grouped
left join {{ ref('crossing_lines') }} as crossing_lines
    on grouped.track_id = crossing_lines.track_id
