-- One row per clean report, with a reason if its own second of the minute is too far from the
-- time of reception (Zhao et al. 2018). The difference is taken round the clock face.
select
    *,
    case
        when
            abs((microsecond(ts) / 1e6 - second + 90) % 60 - 30)
            > {{ settings.zhao_max_delay | literal }}
            then 'clock_mismatch'
    end as reason
from {{ ref('legs') }}
