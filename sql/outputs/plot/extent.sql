-- One row per axis and hundredth of a degree that holds places, with their number and range.
select
    case when grouping(floor(lon * 100)) = 0 then 'lon' else 'lat' end as axis,
    count(*) as n,
    case when axis = 'lon' then min(lon) else min(lat) end as low,
    case when axis = 'lon' then max(lon) else max(lat) end as high
from {{ ref('places') }}
group by grouping sets ((floor(lon * 100)), (floor(lat * 100)))
order by axis, low
