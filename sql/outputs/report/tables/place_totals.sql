-- One row per place with a chosen call. A stay counts only if it was seen from end to end. Whether
-- a call waited is known if it was seen to begin and has a stop of known kind; it did if it lay at
-- anchor, and made another stop too.
with

judged as (
    select
        *,
        arrival_seen and departure_seen as is_whole,
        arrival_seen and anchor_s + berth_s > 0 as is_known,
        is_known and anchor_s > 0 and berth_s + unclear_s > 0 as has_waited
    from {{ ref('calls') }}
)

select
    place_id,
    count(*) as n_calls,
    count(distinct [mmsi, ship_no]) as n_ships,
    count(*) filter (is_whole) as n_whole,
    median(duration_s) filter (is_whole) as stay_s,
    count(*) filter (is_known) as n_known,
    if(n_known > 0, count(*) filter (has_waited), null) as n_waits,
    median(anchor_s) filter (has_waited) as wait_s
from judged
group by place_id
order by n_calls desc, place_id asc
