-- One row per first or last report of a segment, with its place among the bucket's reports.
select
    row_number() over () - 1 as row_no,
    mmsi,
    {% for column in motion %}
    {{ column }},
    {% endfor %}
    starts_segment,
    lead(starts_segment, 1, true) over () as ends_segment,
    cut_gap,
    cut_jump
from {{ ref('cuts') }}
qualify starts_segment or ends_segment
