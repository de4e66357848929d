-- One row per rule that rejected tracks, the most common first.
select
    rejected_by,
    count(*) as n
from main.tracks
where not is_accepted
group by rejected_by
order by n desc, rejected_by asc
