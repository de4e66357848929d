-- One row per report that has the stamp of the one before it, and lies as near to it as a ship's
-- reports of one stamp do. Which came first cannot be known, so it shares the fate of its leader:
-- the last report before it that is no companion.
{% from 'timeline/units.jinja' import knot, metres %}
with

tied as (
    select
        *,
        -- How far apart the ship's own seconds say that the two are, if that is credible.
        nullif(least(abs((second::integer - prev_second + 90) % 60 - 30), 16), 16) as own_s
    from {{ ref('fixes') }}
    where ts = prev_ts
),

found as (
    select *
    from tied
    where
        {{ metres('prev_lat', 'prev_lon', 'lat', 'lon') }}
        <= 25 + 1.5 * grain_m
        + (greatest(stamp_s, own_s) + 1) * 1.2 * coalesce(sog, 30) * {{ knot }}
),

-- Along a run of consecutive numbers, this difference stays the same.
ranked as (
    select
        *,
        fix_no - row_number() over (partition by mmsi order by fix_no) as run_no
    from found
)

select
    mmsi,
    fix_no,
    ts,
    lat,
    lon,
    min(fix_no) over (partition by mmsi, run_no) - 1 as leader_no
from ranked
