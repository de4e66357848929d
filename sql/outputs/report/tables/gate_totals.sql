-- One row per gate, day and direction with a chosen crossing.
select
    zone_id,
    epoch(date_trunc('day', ts)) as day_s,
    direction,
    count(*) as n_crossings,
    count(distinct [mmsi, ship_no]) as n_ships,
    count(*) filter (is_unheard) as n_unheard
from {{ ref('crossings') }}
group by all
order by zone_id, day_s, direction
