-- One row per report, for a method that never cuts: each vessel has one segment.
select
    *,
    gap_s is null as starts_segment
from {{ ref('legs') }}
