-- One row per position in one of `hours`.
select *
from {{ ref('positions') }}
where
    ts >= (select epoch_ms(min(hours.hour_no) * 3600000) from {{ ref('hours') }} as hours)
    and epoch_ms(ts) // 3600000 in (select hours.hour_no from {{ ref('hours') }} as hours)
