-- One row per still spell, with its chain: the still spells between which the ship did not leave.
{% from 'method/formulas.jinja' import seconds, wrapped %}
{% from 'timeline/units.jinja' import berth_m, metres %}
{% set radius = settings.stop_radius %}
with

berthed as (
    select
        *,
        last_value(case when is_still then { 'lat': lat, 'lon': lon } end ignore nulls) over so_far
            as berth
    from {{ ref('spells') }}
    window so_far as (partition by mmsi, ship_no order by first_no rows unbounded preceding)
),

-- A ship at anchor passes the stop speed now and then, and a moored one's SOG can be far out. It
-- has left only if it went out of the radius, or was twice fast beyond a fifth of it.
tallied as (
    select
        * exclude (berth),
        case
            when not is_still then {{ metres('berth.lat', 'berth.lon', 'lat', 'lon') }} + reach_m
        end as away_m,
        sum(case
            when was_away then 2
            when away_m > {{ radius | literal }} then 2
            when away_m > {{ radius | literal }} / 5 then n_fast
            else 0
        end) over so_far as signs_of_leaving,
        sum(n_brisk) over so_far as n_brisk_so_far,
        sum(n_fast) over so_far as n_fast_so_far
    from berthed
    window so_far as (partition by mmsi, ship_no order by first_no rows unbounded preceding)
),

compared as (
    select
        * exclude (away_m, signs_of_leaving, n_brisk_so_far, n_fast_so_far),
        {{ metres('lag(lat) over by_ship', 'lag(lon) over by_ship', 'lat', 'lon') }} as hop_m,
        {{ seconds('lag(start_ts) over by_ship', 'start_ts') }} / 2
        + {{ seconds('lag(end_ts) over by_ship', 'end_ts') }} / 2 as hop_s,
        abs({{ wrapped('heading - lag(heading) over by_ship') }}) as swing_deg,
        hop_m > 10 or swing_deg > 2 as is_restless,
        n_fast_so_far > lag(n_fast_so_far) over by_ship as was_fast,
        {{ seconds('lag(end_ts) over by_ship', 'start_ts') }}
        > {{ settings.stop_max_gap | literal }} as is_overdue,
        coalesce(
            signs_of_leaving - lag(signs_of_leaving) over by_ship >= 2
            or hop_m > {{ radius | literal }} * case
                when was_fast then 0.2
                when n_brisk_so_far > lag(n_brisk_so_far) over by_ship then 0.4
                else 1
            end,
            true
        ) as has_left
    from tallied
    where is_still
    window by_ship as (partition by mmsi, ship_no order by first_no)
),

-- Only at a berth does a stay outlast any silence. At anchor a ship moves about, or says so.
parted as (
    select
        * exclude (is_restless, is_overdue, has_left),
        count(case when has_left or is_overdue then null when is_restless then 1 end)
            over nearby as n_restless,
        n_anchored > 0 and lag(n_anchored) over by_ship > 0 as says_anchored,
        hop_m <= {{ berth_m(settings) }} and n_restless < 12 and not says_anchored as is_berthed,
        has_left or is_overdue
        and ({{ settings.is_given('stop_max_gap') | literal }} or not is_berthed) as starts_chain
    from compared
    window
        by_ship as (partition by mmsi, ship_no order by first_no),
        nearby as (by_ship rows between 12 preceding and 12 following)
),

numbered as (
    select
        * exclude (n_restless, says_anchored, is_berthed),
        max(case when starts_chain then first_no end) over so_far as chain_no,
        last_value(case when starts_chain then lon end ignore nulls) over so_far as base_lon
    from parted
    window so_far as (partition by mmsi, ship_no order by first_no rows unbounded preceding)
)

select
    *,
    {{ wrapped('lon - base_lon') }} as lon_offset
from numbered
