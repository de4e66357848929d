-- One row per vessel in a draw that stays the same until the next build.
select mmsi
from {{ ref('file_vessels') }}
group by mmsi
order by hash(hash(mmsi, {{ run_id | literal }})), mmsi
limit {{ n_vessels | literal }}
