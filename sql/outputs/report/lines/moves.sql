-- One row per span, with its exact time and length, whether or not the map has room for it.
select
    line_id,
    span_no,
    min(start_s) as start_s,
    max(end_s) as end_s,
    sum(length_mm)::bigint as length_mm
from {{ ref('cut_legs') }}
group by line_id, span_no
