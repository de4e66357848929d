-- One row per surviving report, with a flag for each of the two tests of Zhao et al. (2018).
select
    *,
    (gap_s > {{ settings.zhao_max_gap | literal }}) is true as cut_gap,
    (speed_kn > {{ settings.zhao_max_speed | literal }}) is true as cut_speed,
    gap_s is null or cut_gap or cut_speed as starts_segment
from {{ ref('legs') }}
