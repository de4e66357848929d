-- One row per leg over which a ship was not heard for long, by its own measure, or was away.
-- A silence that is nothing unusual there, as between the passes of a satellite, is no such leg if
-- the ship held its course.
with

compared as (
    select
        mmsi,
        ship_no,
        row_no,
        gap_s,
        long_s,
        open_s,
        turns_back,
        earshot_s,
        holds_course,
        max(if(gap_s <= 43200, gap_s, 0), 3) over (
            partition by mmsi, ship_no order by ts
            range between interval 1 day preceding and interval 1 day following
        )[3] as third_gap_s
    from {{ ref('believed') }}
    where gap_s > 300
)

select
    mmsi,
    ship_no,
    row_no
from compared
where
    case
        when holds_course then gap_s > greatest(long_s, least(3 * coalesce(third_gap_s, 0), 43200))
        when turns_back then gap_s > least(open_s, 0.4 * earshot_s)
        else gap_s > open_s
    end
union distinct
select
    mmsi,
    ship_no,
    row_no
from {{ ref('absences') }}
