-- One row per piece that starts far enough from every port, to within 100 m or so.
select pieces.*
from {{ ref('pieces') }} as pieces
inner join {{ ref('window_lulls') }} as lulls using (hour_no, lat_no, lon_no)
where not lulls.is_inshore
