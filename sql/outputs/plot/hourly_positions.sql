-- One row per clock hour, UTC, with its position reports.
select
    date_trunc('hour', ts) as hour,
    count(*) as n
from {{ ref('positions') }}
group by all
order by all
