-- One row per place with a chosen call. A stay counts only if it was seen from end to end, and a
-- wait only if it was seen to begin and another stop followed. Where the kind of no stop is known,
-- neither is the number of waits.
with

judged as (
    select
        *,
        arrival_seen and anchor_s > 0 and berth_s + unclear_s > 0 as has_waited
    from {{ ref('calls') }}
)

select
    place_id,
    count(*) as n_calls,
    count(distinct [mmsi, ship_no]) as n_ships,
    median(duration_s) filter (arrival_seen and departure_seen) as stay_s,
    if(max(anchor_s + berth_s) > 0, count(*) filter (has_waited), null) as n_waits,
    median(anchor_s) filter (has_waited) as wait_s
from judged
group by place_id
order by n_calls desc, place_id asc
