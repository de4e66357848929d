-- One row per reason that a relation gives.
select
    reason,
    count(*) as n
from {{ ref('rows') }}
where reason is not null
group by all
