-- One row per report in a track, track by track and in time order.
select *
from {{ ref('unsorted_points') }}
order by mmsi, track_id, ts
