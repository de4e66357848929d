-- One row per row of `linear`, with the position on the spline in place of its own.
select linear.* replace (curve.lat as lat, curve.lon as lon)
from {{ ref('linear') }} as linear
inner join curve on linear.track_id = curve.track_id and epoch_us(linear.ts) = curve.at_us
