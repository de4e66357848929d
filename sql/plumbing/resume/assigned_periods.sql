-- One row per period that changes, with its voyage.
select periods.* replace (passages.origin_stop_id as voyage_id)
from {{ ref('all_timeline') }} as periods
inner join {{ ref('period_restarts') }} as restarts
    on periods.mmsi = restarts.mmsi and periods.start_ts >= restarts.ts
left join {{ ref('passages') }} as passages on periods.period_id = passages.period_id
