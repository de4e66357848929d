-- One row per vessel and day with a position, with its sitting: the run of days that are judged
-- together. `openings` is an Arrow table of the days that begin a sitting other than the first.
select
    mmsi,
    days.n_positions,
    days.n_minutes,
    date '1970-01-01' + day_no::integer as day,
    max(openings.day_no) over so_far as opening_no,
    (date '1970-01-01' + coalesce(opening_no, min(day_no) over so_far)::integer) as sitting
from {{ ref('days') }} as days
left join openings using (mmsi, day_no)
window so_far as (partition by mmsi order by day_no)
