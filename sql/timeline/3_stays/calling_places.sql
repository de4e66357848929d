-- One row per cube in which a short stay is a call: ships have halted there, or beside it, again
-- and again, and on a good share of their visits. In a fairway, most visits pass without a halt.
{% from 'timeline/units.jinja' import around %}
with

totals as materialized (
    select
        mmsi,
        cube_no,
        sum(n_halts) as n_halts,
        bool_or(has_short_stays) as has_short_stays,
        greatest(sum(n_visits), sum(n_halts)) as n_visits
    from {{ ref('halts') }}
    group by mmsi, cube_no
),

surroundings as (
    select
        cube_no,
        cube_no + unnest({{ around() }}) as near_no
    from totals
    where has_short_stays
    group by cube_no
),

by_vessel as (
    select
        surroundings.cube_no,
        sum(halts.n_halts) as n_halts,
        max(halts.n_visits) as n_visits
    from surroundings
    inner join totals as halts on surroundings.near_no = halts.cube_no
    group by surroundings.cube_no, halts.mmsi
)

select cube_no
from by_vessel
group by cube_no
having sum(n_halts) >= greatest(3, sum(n_visits) / 4)
order by cube_no
