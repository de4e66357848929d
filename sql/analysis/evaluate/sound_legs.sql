-- One row per two consecutive untouched reports of a ship that are close enough in time.
-- Planted reports between the two do not part them: a track should carry on past a fault.
select
    mmsi,
    lag(ts) over (partition by ship order by ts) as prev_ts,
    ts
from {{ ref('truth') }}
where fault = {{ faults.SOUND | literal }}
qualify ts <= prev_ts + to_seconds({{ max_gap_s | literal }})
