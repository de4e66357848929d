-- One row per vessel to rebuild, with the number of its positions to work through.
select
    restarts.mmsi,
    greatest(count(recent.mmsi), 1) as n_positions
from {{ ref('restarts') }} as restarts
left join {{ ref('recent_positions') }} as recent on restarts.mmsi = recent.mmsi
group by restarts.mmsi
