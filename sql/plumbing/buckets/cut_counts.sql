-- One row per combination of failed tests, or NULL: the segments that begin so, and their reports.
select
    cut,
    count(*) as n_segments,
    sum(n_reports) as n_reports
from {{ ref('spans') }}
group by all
