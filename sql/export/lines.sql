-- One row per track, with the line through its points; in parts where it crosses 180°.
{% from 'macros.jinja' import line %}
with

grouped as (
    select
        track_id,
        list_grade_up(list(ts)) as time_order,
        list_select(list(lon), time_order) as lons,
        list_select(list(lat), time_order) as lats
    from {{ ref('points') }}
    group by track_id
)

select
    grouped.track_id,
    coalesce(crossing_lines.geom, {{ line('grouped.lons', 'grouped.lats') }}) as geom
from grouped
left join {{ ref('crossing_lines') }} as crossing_lines
    on grouped.track_id = crossing_lines.track_id
