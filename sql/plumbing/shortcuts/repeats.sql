-- One row per report that is `duplicate` or `same_time`.
select
    row_id,
    mmsi,
    ts,
    lat,
    lon,
    reason
from {{ ref('deduplicated_positions') }}
where reason is not null
