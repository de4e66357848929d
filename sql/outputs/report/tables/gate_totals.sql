-- One row per gate and day with a chosen crossing.
select
    zone_id,
    epoch(date_trunc('day', ts)) as day_s,
    count(*) as n_crossings,
    count(distinct [mmsi, ship_no]) as n_ships,
    {% for side in ['north', 'south', 'east', 'west', 'in', 'out'] %}
    count(*) filter (direction = '{{ side }}') as n_{{ side }},
    {% endfor %}
    count(*) filter (is_unheard) as n_unheard
from {{ ref('crossings') }}
group by all
order by day_s, zone_id
