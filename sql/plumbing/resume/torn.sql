-- One row per vessel whose seam has not held, so that it must be judged from further back. It holds
-- if it is found again, far enough from the start; the sure sitting is what it was; and no other
-- ship is heard before it, nor one of earlier days after it.
with

found as (
    select resumptions.mmsi
    from {{ ref('resumptions') }} as resumptions
    inner join {{ ref('seams') }} as seams using (mmsi, ship_no, kind, ts)
    inner join {{ ref('sittings') }} as opening using (mmsi, ship_no, sitting)
    inner join {{ ref('sittings') }} as sure
        on
            resumptions.mmsi = sure.mmsi and resumptions.ship_no = sure.ship_no
            and resumptions.sure_sitting = sure.sitting
    where seams.from_ts >= opening.first_sure_ts and sure.n_positions = resumptions.sure_positions
),

others as (
    select resumptions.mmsi
    from {{ ref('resumptions') }} as resumptions
    inner join {{ ref('sittings') }} as sittings
        on resumptions.mmsi = sittings.mmsi and resumptions.ship_no != sittings.ship_no
    left join {{ ref('resumed_handovers') }} as earlier
        on sittings.mmsi = earlier.mmsi and sittings.ship_no = earlier.ship_no
    where sittings.sitting <= resumptions.sure_sitting or earlier.mmsi is not null
)

select *
from {{ ref('resumptions') }}
where
    ship_no is not null
    and (mmsi not in (select found.mmsi from found) or mmsi in (select others.mmsi from others))
