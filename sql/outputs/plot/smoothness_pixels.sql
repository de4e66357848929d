-- One row per pixel of report count and hull area, with its tracks' mean change of course.
-- On the linear scale a pixel is one report by 500 m², as in the paper. On the logarithmic one
-- a factor of ten has `steps` pixels for the count, and half as many for the area.
select
    {% if is_log %}
    floor(log10(n_points) * {{ steps | literal }})::integer as column_no,
    floor(log10(greatest(hull_area_m2, 1)) * {{ steps | literal }} / 2)::integer as row_no,
    {% else %}
    n_points as column_no,
    least(floor(hull_area_m2 / 500), 99)::integer as row_no,
    {% endif %}
    avg((avg_course_change_deg * 1e6)::bigint) / 1e6 as avg_course_change_deg
from {{ ref('smoothness') }}
group by all
order by all
