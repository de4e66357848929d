-- One row per row of `legs` whose MMSI several ships use, in the same order.
select *
from {{ ref('legs') }}
where list_contains({{ mmsis | literal }}::bigint[], mmsi)
