-- One row per vessel in `done`, with the start of its first period that changes. One before the
-- seam does if it has become part of a voyage, or has ceased to be.
with

changes as (
    select
        mmsi,
        ts
    from {{ ref('done') }}
    union all
    select
        periods.mmsi,
        periods.start_ts as ts
    from {{ ref('open_periods') }} as periods
    left join {{ ref('passages') }} as passages on periods.period_id = passages.period_id
    where periods.voyage_id is distinct from passages.origin_stop_id
)

select
    mmsi,
    min(ts) as ts
from changes
group by mmsi
