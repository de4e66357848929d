-- One row per hour of the data that is at most `reach_h` from one of `hours`.
with

heard as (
    select
        unnest(range(epoch_ms(min(first_ts)) // 3600000, epoch_ms(max(last_ts)) // 3600000 + 1))
            as hour_no
    from {{ ref('file_vessels') }}
)

select heard.hour_no
from heard
asof inner join {{ ref('hours') }} as hours
    on heard.hour_no + {{ reach_h | literal }} >= hours.hour_no
where hours.hour_no >= heard.hour_no - {{ reach_h | literal }}
union distinct
select hour_no from {{ ref('hours') }}
