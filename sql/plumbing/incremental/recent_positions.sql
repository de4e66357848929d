-- One row per position that the rebuild must see, with two hours of context before each restart.
-- A ship may have lain still for months since its last track: those reports change nothing.
select positions.*
from {{ ref('positions') }} as positions
inner join {{ ref('restarts') }} as restarts on positions.mmsi = restarts.mmsi
where
    positions.ts >= (
        select min(least(earliest.changed_ts, earliest.predecessor_ts)) - interval 2 hour
        from {{ ref('restarts') }} as earliest
    )
    and (
        positions.ts >= restarts.changed_ts - interval 2 hour
        or (
            positions.ts >= restarts.predecessor_ts - interval 2 hour
            and (positions.sog >= {{ settings.min_sog | literal }} or restarts.has_coarse_fixes)
        )
    )
