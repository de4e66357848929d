-- One row per segment, with the number of its track or its reason to be dropped.
-- `decided` is an Arrow table. Its `track` rises with a vessel's tracks, or is a reason's code.
select
    mmsi,
    row_no,
    n_reports,
    {% for column in ['cut', 'next_cut'] %}
    case {{ column }} when 1 then 'gap' when 2 then 'jump' when 3 then 'gap, jump' end
        as {{ column }},
    {% endfor %}
    case track
        {% for code, reason in reasons.items() %}
        when {{ code | literal }} then {{ reason | literal }}
        {% endfor %}
    end as reason,
    row_no = min(row_no) over (partition by mmsi, track) as starts_track,
    dense_rank() over (partition by mmsi, track < 0 order by track) as track_no
from decided
