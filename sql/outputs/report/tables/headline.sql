-- One row: the period in which the chosen ships were heard, and what they did in all.
select
    min(first_s) as first_s,
    max(last_s) as last_s,
    coalesce(sum((sailed_nm * 1e6)::bigint), 0) / 1e6 as sailed_nm
from {{ ref('ship_totals') }}
