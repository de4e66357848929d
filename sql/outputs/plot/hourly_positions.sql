-- One row per clock hour, UTC, with its position reports and the times of the first and last.
select
    date_trunc('hour', ts) as hour,
    count(*) as n,
    min(ts) as first_ts,
    max(ts) as last_ts
from {{ ref('positions') }}
group by all
order by all
