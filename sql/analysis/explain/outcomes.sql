-- One row per outcome of one vessel's positions.
select
    'filtered' as stage,
    reason,
    count(*) as n
from main.filtered_positions
where mmsi = {{ mmsi | literal }} and reason is not null
group by all
union all
select
    'dropped' as stage,
    reason,
    count(*) as n
from main.outliers
where mmsi = {{ mmsi | literal }}
group by all
order by n desc, reason asc
