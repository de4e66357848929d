-- One row per vessel with positions, and whether a sample of `budget` positions holds it.
-- The length bins take turns, so that each is represented. Vessels with a track go first, and
-- one that would fill the sample alone goes last.
with

candidates as (
    select
        mmsi,
        n_positions,
        length_bin_m,
        n_positions > {{ budget | literal }} as is_outsized,
        mmsi in (select tracks.mmsi from {{ ref('tracks') }} as tracks) as has_track
    from {{ ref('vessels') }}
    where n_positions > 0
),

queued as (
    select
        *,
        sum(n_positions) over (
            partition by is_outsized, has_track, length_bin_m order by hash(mmsi), mmsi
        ) - n_positions as bin_positions_before
    from candidates
),

summed as (
    select
        *,
        sum(n_positions) over (
            order by is_outsized asc, has_track desc, bin_positions_before asc, hash(mmsi), mmsi asc
        ) as positions_so_far
    from queued
)

select
    mmsi,
    positions_so_far <= {{ budget | literal }} or positions_so_far = n_positions as is_sampled
from summed
order by mmsi
