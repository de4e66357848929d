-- One row per row of the input that has no reason against it, in the same order.
select * exclude (reason)
from {{ ref('rows') }}
where reason is null
