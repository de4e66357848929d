-- One row per halt; and one per vessel, cube in which it has halted, and sitting, with how often it
-- came to that cube and its neighbours at all. Those count from the sitting of its first halt.
{% from 'timeline/units.jinja' import around, cube, layer, layer_of %}
with

surroundings as materialized (
    select
        halted.mmsi,
        halted.cube_no,
        min(coalesce(calendar.sitting, date '-infinity')) as first_sitting,
        halted.cube_no + unnest({{ around() }}) as near_no
    from {{ ref('halted') }} as halted
    left join {{ ref('calendar') }} as calendar
        on halted.mmsi = calendar.mmsi and halted.ts::date = calendar.day
    group by halted.mmsi, halted.cube_no
),

-- The layer of a report's cube is quick to find, and rules out most.
layers as (
    select distinct
        mmsi,
        {{ layer_of('near_no') }} as layer_no
    from surroundings
),

moves as (
    select
        legs.mmsi,
        coalesce(legs.prev_ts, legs.ts)::date as day,
        {{ cube('lat', 'lon', layer_no='layers.layer_no') }} as to_no,
        {{ cube('prev_lat', 'prev_lon') }} as from_no
    from {{ ref('believed') }} as legs
    inner join layers on legs.mmsi = layers.mmsi and {{ layer('lat') }} = layers.layer_no
    where from_no is distinct from to_no
)

select
    mmsi,
    cube_no,
    ts,
    1::bigint as n_halts,
    has_short_stays,
    0::bigint as n_visits
from {{ ref('halted') }}
union all
select
    entered.mmsi,
    entered.cube_no,
    calendar.sitting::timestamp as ts,
    0 as n_halts,
    false as has_short_stays,
    count(*) as n_visits
from moves
inner join surroundings as entered on moves.mmsi = entered.mmsi and moves.to_no = entered.near_no
inner join {{ ref('calendar') }} as calendar
    on moves.mmsi = calendar.mmsi and moves.day = calendar.day
where
    calendar.sitting >= entered.first_sitting
    and not coalesce(list_contains({{ around() }}, moves.from_no - entered.cube_no), false)
group by entered.mmsi, entered.cube_no, calendar.sitting
