-- One row per combination of failed tests, with the number of segments that begin so.
select
    cut,
    count(*) as n
from {{ ref('segment_starts') }}
group by all
