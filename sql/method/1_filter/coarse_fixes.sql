-- One row per position, with whether it is a long-range report (type 27, good to 0.1 minute) of a
-- vessel that has a finer fix within an hour. The paper's data has no such reports.
with

coarse as (
    select distinct
        mmsi,
        ts
    from {{ ref('positions') }}
    where msg_type = 27
),

fine as (
    select
        mmsi,
        ts
    from {{ ref('positions') }}
    where
        mmsi in (select coarse.mmsi from coarse)
        and msg_type is distinct from 27 and abs(lat) <= 90 and abs(lon) <= 180
),

-- If any fine fix is within the hour, then so is the last one up to an hour later.
covered as (
    select
        coarse.mmsi,
        coarse.ts
    from coarse
    asof inner join fine on coarse.mmsi = fine.mmsi and coarse.ts + interval 1 hour >= fine.ts
    where fine.ts >= coarse.ts - interval 1 hour
)

select
    positions.*,
    positions.msg_type = 27 and covered.ts is not null as is_coarse_fix
from {{ ref('positions') }} as positions
left join covered on positions.mmsi = covered.mmsi and positions.ts = covered.ts
