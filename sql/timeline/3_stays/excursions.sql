-- One row per spell, with how far the ship has got from where it last lay still.
-- A ship at anchor passes the stop speed now and then, and a moored one's SOG can be far out. It
-- has left only if it went out of the radius, or was twice fast beyond a fifth of it.
-- Once it is fast out of the radius it is clear away, and `trip_no` rises: no stay depends on a
-- spell of another trip.
{% from 'timeline/units.jinja' import metres %}
{% set radius = settings.stop_radius %}
with

berthed as (
    select
        *,
        last_value(case when is_still then { 'lat': lat, 'lon': lon } end ignore nulls) over so_far
            as berth
    from {{ ref('spells') }}
    window so_far as (partition by mmsi, ship_no order by first_no rows unbounded preceding)
)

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
    sum(n_fast) over so_far as n_fast_so_far,
    count(case when away_m > {{ radius | literal }} and n_fast > 0 then 1 end) over so_far
        as trip_no
from berthed
window so_far as (partition by mmsi, ship_no order by first_no rows unbounded preceding)
