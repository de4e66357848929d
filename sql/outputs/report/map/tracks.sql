-- One row per track on the map, with what a click on it shows.
select
    track_id,
    epoch(start_ts) as start_s,
    epoch(end_ts) as end_s,
    n_points,
    round(length_nm, 3) as length_nm,
    round(hull_area_m2) as hull_area_m2,
    round(avg_course_change_deg, 1) as avg_course_change_deg,
    start_reason,
    end_reason,
    left(rejected_by, 200) as rejected_by
from {{ ref('tracks') }}
where
    track_id in (
        select shown.line_id from {{ ref('track_spans') }} as shown
        where shown.is_drawn
    )
order by track_id
