-- One row per ship, with the number of its last believed report.
select
    mmsi,
    ship_no,
    max(row_no) as last_no
from {{ ref('believed') }}
group by mmsi, ship_no
