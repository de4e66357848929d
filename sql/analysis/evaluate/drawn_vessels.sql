-- One row per vessel in a seeded draw of about `sample` positions, with the time until which it
-- counts. From a large database no vessel brings much more than a fiftieth of them.
with

heard as (
    select
        mmsi,
        sum(n_positions) as n_positions,
        min(first_ts) as first_ts,
        max(last_ts) as last_ts
    from {{ ref('file_vessels') }}
    group by mmsi
),

capped as (
    select
        *,
        case
            when sum(n_positions) over () <= {{ sample | literal }} then n_positions
            else least(n_positions, {{ [sample // 50, 1000] | max | literal }})
        end as n_drawn
    from heard
)

select
    mmsi,
    n_drawn,
    first_ts
    + to_microseconds(((epoch_us(last_ts) - epoch_us(first_ts)) * (n_drawn / n_positions))::bigint)
        as until_ts
from capped
qualify
    sum(n_drawn) over (order by hash(mmsi, {{ seed | literal }}::bigint), mmsi) - n_drawn
    < {{ sample | literal }}
