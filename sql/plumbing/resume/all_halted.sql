-- One row per halt of a vessel: the stored ones before its seam, and from there on the new ones.
select halted.*
from {{ ref('halted') }} as halted
inner join {{ ref('resumptions') }} as resumptions
    on halted.mmsi = resumptions.mmsi and halted.ts >= resumptions.ts
union all by name
select halts.* exclude (n_halts, n_visits) -- noqa: RF02
from {{ ref('stored_halts') }} as halts
inner join {{ ref('resumptions') }} as resumptions
    on halts.mmsi = resumptions.mmsi and halts.ts < resumptions.ts
where halts.n_halts > 0
