-- As timeline/2_judge/ship_legs.sql, from the stretches of the ships.
{% from 'method/formulas.jinja' import seconds %}
{% from 'timeline/2_judge/columns.jinja' import compared, judged %}
{% from 'timeline/units.jinja' import degree_m, eastward %}
with

linked as (
    select * from {{ ref('ship_motion') }}
    where fix_no >= third_no and fix_no < last_no
    union all
    select * from {{ ref('ship_rims') }}
)

select
    {% for column in judged + ['ship_no', 'is_calm', 'is_brief'] %}
    {{ column }},
    {% endfor %}
    {% for column in compared %}
    prev_{{ column }},
    {% endfor %}
    fix_no - ship_shift as row_no,
    fix_no = jump_no as follows_jump,
    {{ seconds('prev_ts', 'ts') }} as gap_s,
    {{ eastward('prev_lat', 'prev_lon', 'lat', 'lon') }} as leg_east_m,
    (lat - prev_lat) * {{ degree_m }} as leg_north_m
from linked
