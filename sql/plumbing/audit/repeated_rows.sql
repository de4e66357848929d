-- One row per vessel with a report that is among the crowded ones twice, and so its own duplicate.
select mmsi
from {{ ref('crowded_positions') }}
group by mmsi
having count(*) != count(distinct row_id)
