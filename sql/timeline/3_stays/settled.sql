-- One row per still spell that belongs to a stay, with the number of that stay.
-- A chain that is no drift is one stay. In a drift, the ship has settled only where it is pinned
-- to the spot, or keeps near one place for hours, as at anchor.
-- noqa: disable=RF02
{% from 'timeline/units.jinja' import degree_m, knot, metres, norm %}
{% set radius = settings.stop_radius %}
with

drifting as (
    select
        *,
        not starts_chain and hop_m <= least(50, 0.07 * {{ knot }} * hop_s) as is_pinned
    from {{ ref('chains') }}
    semi join {{ ref('drifts') }} using (mmsi, ship_no, chain_no)
),

resting as (
    select * exclude (is_pinned)
    from drifting
    window
        by_chain as (partition by mmsi, ship_no, chain_no order by start_ts),
        before as (by_chain range interval 6 hour preceding),
        after as (by_chain range between current row and interval 6 hour following)
    qualify
        is_pinned
        {% for side in ['before', 'after'] %}
        or (
            max(end_ts) over {{ side }} >= min(start_ts) over {{ side }} + interval 5 hour
            and {{ degree_m }} * {{ norm(
                'max(lat) over %s - min(lat) over %s' % (side, side),
                '(max(lon_offset) over %s - min(lon_offset) over %s) * cos(radians(lat))' % (side, side)
            ) }} <= 1.5 * {{ radius | literal }}
        )
        {% endfor %}
        or lead(is_pinned) over by_chain
),

parted as (
    select
        *,
        coalesce(
            {{ metres('lag(lat) over by_chain', 'lag(lon) over by_chain', 'lat', 'lon') }}
            > {{ radius | literal }} / 2,
            true
        ) as starts_stay
    from resting
    window by_chain as (partition by mmsi, ship_no, chain_no order by first_no)
)

select
    * exclude (starts_stay),
    max(case when starts_stay then first_no end) over (partition by mmsi, ship_no order by first_no)
        as stay_no
from parted
union all
select
    *,
    chain_no as stay_no
from {{ ref('chains') }}
anti join {{ ref('drifts') }} using (mmsi, ship_no, chain_no)
