-- One row per file and vessel, for positions other than the stored ones.
select
    file_id,
    mmsi,
    count(*) as n_positions,
    count(case when msg_type = 27 then 1 end) as n_coarse,
    min(ts) as first_ts,
    max(ts) as last_ts
from {{ ref('positions') }}
group by all
