-- One row per segment: where it starts among its vessel's reports, and how many it has.
-- `cut` and `next_cut` name the tests that failed before and after it; NULL is the data's edge.
-- For the α-method, `cuts` is five_tests.sql.
with

starts as (
    select
        mmsi,
        row_no,
        nullif(concat_ws(
            ', ',
            {% for test in tests %}
            if(cut_{{ test }}, '{{ test }}', null),
            {% endfor %}
            null
        ), '') as cut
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
    lead(starts.cut) over by_vessel as next_cut
from starts
inner join vessel_ends on starts.mmsi = vessel_ends.mmsi
window by_vessel as (partition by starts.mmsi order by starts.row_no)
