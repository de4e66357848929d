-- Stores one row per MMSI, with the judge's finding on whether several ships share it.
insert into main.vessels by name
select
    *,
    mmsi in ({{ shared_vessels }}) as is_shared
from {{ ref('vessels') }}
order by mmsi
