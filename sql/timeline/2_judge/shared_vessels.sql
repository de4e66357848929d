-- One row per MMSI that several ships use.
select distinct mmsi
from {{ ref('exceptions') }}
where ship_no > 1
