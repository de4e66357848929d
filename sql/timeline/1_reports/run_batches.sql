-- One row per run, with its portion for Python. Each chunk is whole in one portion.
select
    *,
    count(*) over (order by mmsi, chunk_no) // {{ batch_rows | literal }} as batch
from {{ ref('runs') }}
