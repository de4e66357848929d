-- One row per report in a track, each track's reports together and in time order.
-- Only the tracks of a shared MMSI overlap in time, so only those are sorted again.
with

kept as not materialized (
    select *
    from {{ ref('judged_reports') }}
    where track >= 0
),

by_track as (
    select *
    from kept
    where not is_shared
    {% if has_shared %}
    union all
    (
        select *
        from kept
        where is_shared
        order by track, ts
    )
    {% endif %}
)

select
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog,
    lag(track, 1, -1) over () != track as starts_track,
    cut,
    next_cut
from by_track
