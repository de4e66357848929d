-- One row per companion whose leader the judge believes.
select
    mmsi,
    coalesce(exceptions.ship_no, 1) as ship_no,
    ts
from {{ ref('companions') }}
left join {{ ref('exceptions') }} as exceptions using (mmsi, ts, lat, lon)
where exceptions.reason is null
