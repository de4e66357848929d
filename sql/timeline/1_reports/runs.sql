-- One row per run of a vessel's reports with no far leap in it, by vessel and time. A sitting
-- is judged in even chunks of a bounded size, so that no vessel is too large for memory.
-- Far leaps count only in a chunk where one of them is too fast for a ship.
-- noqa: disable=RF02
{% from 'method/formulas.jinja' import seconds %}
{% from 'timeline/units.jinja' import metres, top_m_s %}
with

extents as (
    select
        mmsi,
        sitting,
        min(fix_no) as first_no,
        max(fix_no) as last_no,
        (count(*) - 1) // ((count(*) - 1) // {{ chunk_reports | literal }} + 1) + 1 as chunk_size
    from {{ ref('fixes') }}
    group by mmsi, sitting
),

starts as (
    select
        fixes.*,
        extents.last_no,
        (
            (sitting - date '1970-01-01') * {{ sitting_chunks | literal }}
            + (fix_no - extents.first_no) // extents.chunk_size
        )::integer as chunk_no,
        (fix_no - extents.first_no) % extents.chunk_size = 0 as starts_chunk,
        -- A degree is never more than 112 km, which spares most rows the trigonometry.
        case
            when (abs(lat - prev_lat) + abs(lon - prev_lon)) * 112e3 > {{ far_m | literal }}
                then {{ metres('prev_lat', 'prev_lon', 'lat', 'lon') }}
        end as leap_m
    from {{ ref('fixes') }} as fixes
    inner join extents using (mmsi, sitting)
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
    -- Nothing follows a sitting's last run, so its end does not matter.
    epoch_us(coalesce(lead(prev_ts) over by_vessel, ts)) / 1e6 as end_s,
    coalesce(lead(prev_lat) over by_vessel, lat) as end_lat,
    coalesce(lead(prev_lon) over by_vessel, lon) as end_lon
from telling
window by_vessel as (partition by mmsi, sitting order by fix_no)
