-- One row per leg during which the ship was heard well outside the area of the build. Without
-- this, a ship that comes back to the same place would seem to have lain there.
{% from 'timeline/units.jinja' import metres, top_m_s %}
with

ships as (
    select distinct
        mmsi,
        ship_no
    from {{ ref('believed') }}
),

outside as (
    select
        heard.mmsi,
        ships.ship_no,
        heard.ts,
        heard.lat,
        heard.lon
    from {{ ref('heard') }} as heard
    inner join ships on heard.mmsi = ships.mmsi
    where heard.reason = 'outside_area'
),

placed as (
    select
        legs.mmsi,
        legs.ship_no,
        legs.row_no,
        legs.gap_s,
        outside.ts,
        {{ top_m_s }} * (legs.gap_s + legs.slack_s) as reach_m,
        {{ metres('legs.prev_lat', 'legs.prev_lon', 'outside.lat', 'outside.lon') }} as out_m,
        {{ metres('outside.lat', 'outside.lon', 'legs.lat', 'legs.lon') }} as back_m
    from outside
    asof inner join {{ ref('believed') }} as legs
        on outside.mmsi = legs.mmsi and outside.ship_no = legs.ship_no and outside.ts < legs.ts
)

select
    mmsi,
    ship_no,
    row_no
from placed
where out_m + back_m <= reach_m and least(out_m, back_m) > {{ settings.stop_radius | literal }}
group by mmsi, ship_no, row_no
-- One report in a short gap may be false.
having count(distinct ts) > 1 or max(gap_s) > 900
