-- One row per vessel, with the count and the span of these positions in place of all its own.
with

heard as (
    select
        mmsi,
        count(*) as n_positions,
        min(ts) as first_ts,
        max(ts) as last_ts
    from {{ ref('positions') }}
    group by mmsi
)

select
    vessels.* replace (
        coalesce(heard.n_positions, 0) as n_positions,
        heard.first_ts as first_ts,
        heard.last_ts as last_ts
    )
from {{ ref('vessels') }} as vessels
left join heard on vessels.mmsi = heard.mmsi
