-- One row per clean report, with a reason if the leg that ends at it turns or moves too fast
-- (Guo et al. 2021). Each pair is judged once, as received.
select
    *,
    case
        when abs(turn_rate_deg_s) > {{ settings.guo_max_turn_rate | literal }} then 'sharp_turn'
        when speed_kn > {{ settings.guo_max_speed | literal }} then 'position_jump'
    end as reason
from {{ ref('legs') }}
