-- One row per zone with a chosen visit. A stay counts only if it was seen from end to end.
select
    zone_id,
    count(*) as n_visits,
    count(distinct [mmsi, ship_no]) as n_ships,
    count(*) filter (entry_seen and exit_seen) as n_whole,
    median(duration_s) filter (entry_seen and exit_seen) as stay_s,
    round(max(top_speed_kn), 1) as top_speed_kn
from {{ ref('visits') }}
group by zone_id
order by n_visits desc, zone_id asc
