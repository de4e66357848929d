-- One row per track that has a change of course, with its report count and hull area.
-- On the linear scale, only those in the range of the paper's figure.
select
    n_points,
    hull_area_m2,
    avg_course_change_deg
from {{ ref('tracks') }}
where
    avg_course_change_deg is not null
    and hull_area_m2 is not null
    and ({{ is_log | literal }} or (n_points <= 100 and hull_area_m2 <= 5e4))
