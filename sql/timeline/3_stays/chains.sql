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
            when away_m > {{ radius | literal }} then 2
            when away_m > {{ radius | literal }} / 5 then n_fast
            else 0
        end) over so_far as signs_of_leaving,
        sum(n_fast) over so_far as n_fast_so_far
    from berthed
    window so_far as (partition by mmsi, ship_no order by first_no rows unbounded preceding)
),

compared as (
    select
        * exclude (away_m, signs_of_leaving, n_fast_so_far),
        {{ metres('lag(lat) over by_ship', 'lag(lon) over by_ship', 'lat', 'lon') }} as hop_m,
        {{ seconds('lag(start_ts) over by_ship', 'start_ts') }} / 2
        + {{ seconds('lag(end_ts) over by_ship', 'end_ts') }} / 2 as hop_s,
        abs({{ wrapped('heading - lag(heading) over by_ship') }}) as swing_deg,
        n_fast_so_far > lag(n_fast_so_far) over by_ship as was_fast,
        coalesce(
            signs_of_leaving - lag(signs_of_leaving) over by_ship >= 2
            or hop_m > {{ radius | literal }} / if(was_fast, 5, 1)
            or (
                {{ seconds('lag(end_ts) over by_ship', 'start_ts') }}
                > {{ settings.stop_max_gap | literal }}
                {% if not settings.is_given('stop_max_gap') %}
                and hop_m > {{ berth_m(settings) }}
                {% endif %}
            ),
            true
        ) as starts_chain
    from tallied
    where is_still
    window by_ship as (partition by mmsi, ship_no order by first_no)
),

numbered as (
    select
        *,
        max(case when starts_chain then first_no end) over so_far as chain_no,
        last_value(case when starts_chain then lon end ignore nulls) over so_far as base_lon
    from compared
    window so_far as (partition by mmsi, ship_no order by first_no rows unbounded preceding)
)

select
    *,
    {{ wrapped('lon - base_lon') }} as lon_offset
from numbered
