-- One row per segment: where it starts among its vessel's reports, how many it has, and the cuts
-- before and after it. A cut of 0 is the edge of the data.
with

starts as (
    select
        mmsi,
        row_no,
        cut
    from {{ ref('cuts') }}
    where starts_segment
),

vessel_ends as (
    select
        mmsi,
        max(row_no) + 1 as end_no
    from {{ ref('legs') }}
    group by mmsi
)

select
    starts.mmsi,
    starts.row_no,
    coalesce(lead(starts.row_no) over by_vessel, vessel_ends.end_no) - starts.row_no as n_reports,
    starts.cut,
    lead(starts.cut, 1, 0) over by_vessel as next_cut
from starts
inner join vessel_ends on starts.mmsi = vessel_ends.mmsi
window by_vessel as (partition by starts.mmsi order by starts.row_no)
