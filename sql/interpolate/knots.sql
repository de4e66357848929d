-- One row per row of `points`, in track and time order, as plain numbers. Not available is NaN.
select
    track_id,
    epoch_us(ts) as at_us,
    lat,
    lon,
    coalesce(sog, 'nan') as sog,
    coalesce(cog, 'nan') as cog
from {{ ref('points') }}
order by track_id, ts
