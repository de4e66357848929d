-- One row per segment, with its ship or its reason to be dropped. `decided` is an Arrow table.
select
    series,
    row_no,
    n_reports,
    case when ship > 0 then ship::integer end as ship_no,
    case ship
        {% for code, reason in reasons.items() %}
        when {{ code | literal }} then {{ reason | literal }}
        {% endfor %}
    end as reason,
    cut = 1 as follows_jump
from decided
