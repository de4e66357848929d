-- One row per still spell, with its chain: the still spells between which the ship did not leave.
{% from 'method/formulas.jinja' import seconds, wrapped %}
{% from 'timeline/units.jinja' import berth_m, metres %}
{% set radius = settings.stop_radius %}
with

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
    from {{ ref('excursions') }}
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
        nearby as (
            partition by mmsi, ship_no, trip_no order by first_no
            rows between 12 preceding and 12 following
        )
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
