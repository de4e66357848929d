-- As timeline/2_judge/judged.sql, with only what exceptions.sql needs.
select
    mmsi,
    unnest(range(first_no, last_no + 1)) as fix_no,
    ship_no,
    reason
from {{ ref('judged_stretches') }}
