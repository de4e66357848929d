-- One row per vessel and UTC day with a position, with the minutes in which one can be judged.
select
    mmsi,
    epoch_ms(ts) // 86400000 as day_no,
    count(*) as n_positions,
    count(distinct case when reason is null then epoch_ms(ts) // 60000 end) as n_minutes
from {{ ref('heard') }}
group by all
