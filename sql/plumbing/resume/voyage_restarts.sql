-- One row per vessel whose timeline or tracks change, with the earlier of the times from which.
select
    mmsi,
    least(done.ts, retracked.ts) as ts
from {{ ref('done') }} as done
full join {{ ref('retracked') }} as retracked using (mmsi)
