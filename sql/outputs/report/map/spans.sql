-- One row per span on the map that is a line, in the order of `vertices`.
select
    line_id,
    mmsi,
    ship_no,
    state,
    start_s,
    end_s,
    start_heard,
    end_heard
from {{ ref('spans') }}
where is_drawn and state != 'stopped'
order by line_id, span_no
