-- One row per period, with the time from which reports are its own. The report between two periods
-- goes to a stop before a passage, to a passage before a silence, and else to the later one.
with

ranked as (
    select
        *,
        list_position(['unheard', 'under_way', 'stopped'], state) as rank
    from {{ ref('periods') }}
)

select
    period_id,
    mmsi,
    ship_no,
    state,
    coalesce(lag(rank) over by_ship <= rank, true) as owns_start,
    coalesce(lead(rank) over by_ship < rank, true) as owns_end,
    start_ts + to_microseconds(if(owns_start, 0, 1)) as from_ts
from ranked
window by_ship as (partition by mmsi, ship_no order by start_ts)
