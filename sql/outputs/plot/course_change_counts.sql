-- One row per thousandth of a degree of average change of course, with its tracks.
select
    round(avg_course_change_deg, 3) as change_deg,
    count(*) as n
from {{ ref('smoothness') }}
group by all
order by all
