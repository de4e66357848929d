-- One row: the times of the first and the last clean report, and the number of pairs.
select
    min(ts) as start_ts,
    max(ts) as end_ts,
    count(gap_s) as n_pairs
from {{ ref('legs') }}
