-- One row per run, with its series. `placed` is an Arrow table.
select
    mmsi,
    chunk_no,
    fix_no,
    n_fixes,
    series::integer as series,
    is_copy = 1 as is_copy
from placed
