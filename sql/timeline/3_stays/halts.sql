-- One row per vessel and cube of 100 m in which it stayed for a minute or more: how often, and how
-- often it came to that cube and its neighbours at all.
{% from 'timeline/units.jinja' import around, cube %}
with

halted as materialized (
    select
        mmsi,
        cube_no,
        count(*) as n_halts,
        bool_or(duration_s < {{ settings.stop_duration | literal }}) as has_short_stays
    from {{ ref('stays') }}
    where duration_s >= 60
    group by mmsi, cube_no
),

surroundings as materialized (
    select
        mmsi,
        cube_no,
        cube_no + unnest({{ around() }}) as near_no
    from halted
),

moves as (
    select
        mmsi,
        {{ cube('lat', 'lon') }} as to_no,
        {{ cube('prev_lat', 'prev_lon') }} as from_no
    from {{ ref('believed') }}
    where mmsi in (select halted.mmsi from halted) and from_no is distinct from to_no
),

visits as (
    select
        entered.mmsi,
        entered.cube_no,
        count(*) as n_visits
    from moves
    inner join surroundings as entered
        on moves.mmsi = entered.mmsi and moves.to_no = entered.near_no
    where not coalesce(list_contains({{ around() }}, moves.from_no - entered.cube_no), false)
    group by entered.mmsi, entered.cube_no
)

select
    halted.*,
    greatest(visits.n_visits, halted.n_halts) as n_visits
from halted
left join visits using (mmsi, cube_no)
