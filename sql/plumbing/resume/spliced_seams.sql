-- One row per seam. Whatever could move the one that was resumed from could move a later one too.
select seams.* replace (greatest(seams.until_ts, resumptions.until_ts) as until_ts)
from {{ ref('seams') }} as seams
inner join {{ ref('resumptions') }} as resumptions on seams.mmsi = resumptions.mmsi
