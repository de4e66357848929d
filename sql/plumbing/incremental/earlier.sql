-- One row per stored row that stays: one of a vessel being rebuilt, from before its restart.
select stored.*
from {{ ref('stored') }} as stored
inner join {{ ref('restarts') }} as restarts on stored.mmsi = restarts.mmsi
where stored.{{ time }} < restarts.{{ restart }}
