-- One row per row of `tested_legs`, with a flag where the leg before it is not plainly sound.
-- The reports between two flags are a segment: they stay or go together.
{% from 'continuity/reckoning.jinja' import longest_interval_s %}
with

-- A long leg has room to hide one side of a fault whose other side shows a few reports away.
widened as (
    select
        *,
        is_doubtful or (is_wide and bool_or(is_doubtful) over nearby) as cut_jump
    from {{ ref('tested_legs') }}
    window nearby as (partition by mmsi order by row_no range between 3 preceding and 3 following)
)

select
    * exclude (is_doubtful, is_wide, miss_m, tolerance_m),
    case
        when gap_s > {{ max_gap_s | literal }} then {{ max_gap_s | literal }}
        else {{ longest_interval_s }}
    end as gap_limit,
    round(miss_m) as jump_m,
    round(case when miss_m > 2 * tolerance_m then 2 * tolerance_m else 100 end) as jump_limit,
    gap_s is null or cut_gap or cut_jump as starts_segment
from widened
