-- One row per vessel with positions in the file just read.
insert into aisduck_work.file_vessels by name
select
    file_id,
    mmsi,
    count(*) as n_positions,
    count(*) filter (where msg_type = 27) as n_coarse,
    min(ts) as first_ts,
    max(ts) as last_ts
from {{ ref('positions') }}
where file_id = {{ file_id | literal }}
group by file_id, mmsi
