-- One row per run of a vessel's reports with no far leap in it, by vessel and time. A vessel's
-- reports are judged in chunks of a fixed number, so that no vessel is too large for memory.
-- Far leaps count only in a chunk where one of them is too fast for a ship.
-- noqa: disable=RF02
{% from 'method/formulas.jinja' import seconds %}
{% from 'timeline/units.jinja' import metres, top_m_s %}
with

vessel_ends as (
    select
        mmsi,
        min(fix_no) as first_no,
        max(fix_no) as last_no
    from {{ ref('fixes') }}
    group by mmsi
),

starts as (
    select
        fixes.*,
        vessel_ends.last_no,
        (fix_no - vessel_ends.first_no) // {{ chunk_reports | literal }} as chunk_no,
        (fix_no - vessel_ends.first_no) % {{ chunk_reports | literal }} = 0 as starts_chunk,
        -- A degree is never more than 112 km, which spares most rows the trigonometry.
        case
            when (abs(lat - prev_lat) + abs(lon - prev_lon)) * 112e3 > {{ far_m | literal }}
                then {{ metres('prev_lat', 'prev_lon', 'lat', 'lon') }}
        end as leap_m
    from {{ ref('fixes') }} as fixes
    inner join vessel_ends using (mmsi)
    where starts_chunk or leap_m > {{ far_m | literal }}
),

telling as (
    select *
    from starts
    qualify starts_chunk or max(
        leap_m - {{ top_m_s }} * ({{ seconds('prev_ts', 'ts') }} + stamp_s)
    ) over (partition by mmsi, chunk_no) > 0
)

select
    mmsi,
    chunk_no,
    fix_no,
    coalesce(lead(fix_no) over by_vessel, last_no + 1) - fix_no as n_fixes,
    epoch_us(ts) / 1e6 as start_s,
    lat as start_lat,
    lon as start_lon,
    -- How the velocity here compares with that of the report before, in the run before.
    coalesce(
        {{ seconds('prev_ts', 'ts') }} <= 900 and greatest(sog, prev_sog) >= 1
        and cog + prev_cog is not null, false
    ) as is_comparable,
    coalesce(
        sog ** 2 + prev_sog ** 2 - 2 * sog * prev_sog * cos(radians(cog - prev_cog))
        <= (0.5 + 0.15 * sog) ** 2, false
    ) as is_alike,
    -- Nothing follows a vessel's last run, so its end does not matter.
    epoch_us(coalesce(lead(prev_ts) over by_vessel, ts)) / 1e6 as end_s,
    coalesce(lead(prev_lat) over by_vessel, lat) as end_lat,
    coalesce(lead(prev_lon) over by_vessel, lon) as end_lon
from telling
window by_vessel as (partition by mmsi order by fix_no)
