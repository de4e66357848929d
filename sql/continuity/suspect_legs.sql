-- One row per row of `tested_legs` at which a segment may start. Only these need be sorted again.
select *
from {{ ref('tested_legs') }}
where gap_s is null or cut_gap or is_doubtful or is_wide
