-- One row per track, with the line through its points; in parts where it crosses 180°.
{% from 'macros.jinja' import in_order, line %}
with

grouped as (
    select
        track_id,
        list({ 'ts': ts, 'lon': lon, 'lat': lat }) as fixes
    from {{ ref('points') }}
    group by track_id
),

ordered as (
    select
        track_id,
        {{ in_order('fixes', 'ts') }} as vertices,
        list_transform(vertices, lambda v: v.lon) as lons,
        list_transform(vertices, lambda v: v.lat) as lats
    from grouped
)

select
    ordered.track_id,
    coalesce(crossing_lines.geom, {{ line('ordered.lons', 'ordered.lats') }}) as geom
from ordered
left join {{ ref('crossing_lines') }} as crossing_lines
    on ordered.track_id = crossing_lines.track_id
