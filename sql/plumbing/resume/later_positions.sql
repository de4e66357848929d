-- One row per position from its vessel's `from_ts` on.
select positions.*
from {{ ref('positions') }} as positions
inner join {{ ref('restarts') }} as restarts
    on positions.mmsi = restarts.mmsi and positions.ts >= restarts.from_ts
where positions.ts >= (select min(earliest.from_ts) from {{ ref('restarts') }} as earliest)
