-- One row per report that is `duplicate` or `same_time`.
select
    row_no,
    reason
from {{ ref('deduplicated_positions') }}
where reason is not null
