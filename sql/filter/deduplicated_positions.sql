-- One row per position, with `duplicate` and `same_time` added to the reasons.
-- `tie_breaks` decides which of two equal reports at one instant counts as the earlier.
with

echoes as (
    select
        *,
        reason is null
        and coalesce(ts < lag(ts) over same_content + interval 2 second, false) as is_duplicate
    from {{ ref('screened_positions') }}
    window same_content as (
        partition by mmsi, reason, lat, lon, sog, cog
        order by ts, {{ tie_breaks | join(', ') }}
    )
),

ranked as (
    select
        *,
        row_number() over (
            partition by mmsi, ts, reason, is_duplicate
            order by lat, lon, sog, cog
        ) as rank_at_instant
    from echoes
)

select
    * exclude (reason, is_duplicate, rank_at_instant),
    case
        when reason is not null then reason::varchar
        when is_duplicate then 'duplicate'
        when rank_at_instant > 1 then 'same_time'
    end as reason
from ranked
