-- One row per run that is to be judged, as a stretch.
select
    mmsi,
    series,
    chunk_no,
    fix_no as first_no,
    fix_no + n_fixes - 1 as last_no
from {{ ref('placed_runs') }}
where not is_copy
