-- One row per row of `points`, in track and time order, as plain numbers.
select
    track_id,
    epoch_us(ts) as at_us,
    lat,
    lon
from {{ ref('points') }}
order by track_id, ts
