-- One row per reason that lines were rejected for, the most common first.
select
    reason,
    count(*) as n
from main.rejects
group by reason
order by n desc, reason asc
