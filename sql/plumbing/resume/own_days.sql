-- One row per day to be judged. The reports before the first only serve to tell duplicates.
select days.*
from {{ ref('days') }} as days
inner join {{ ref('resumptions') }} as resumptions on days.mmsi = resumptions.mmsi
where days.day_no >= resumptions.sitting - date '1970-01-01'
