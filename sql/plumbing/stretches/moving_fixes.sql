-- As timeline/1_reports/fixes.sql, for sorted reports, with the velocity that each tells and that
-- of the one before it. `fix_no` runs on from vessel to vessel.
-- A leg that `is_brief` is no silence. It also `is_calm` if it ends where the velocities lead, to
-- within twice the least noise that timeline/2_judge/habits.sql allows: then it shows no fault.
-- noqa: disable=RF02
{% from 'timeline/units.jinja' import block_no, degree_m, eastward, norm, told %}
{% set own = ['mmsi', 'ts', 'lat', 'lon', 'sog', 'cog', 'second', 'heading', 'nav_status'] %}
{% set compared = ['ts', 'lat', 'lon', 'sog', 'cog', 'second'] %}
with

moving as (
    select
        *,
        {{ told('sin') }} as told_east,
        {{ told('cos') }} as told_north
    from {{ ref('echoes') }}
    where not is_echo
),

neighbours as (
    select
        *,
        row_number() over () as fix_no,
        {% for column in ['mmsi', 'told_east', 'told_north'] + compared %}
        lag({{ column }}) over () as prev_{{ column }},
        {% endfor %}
        ts::date as day
    from moving
),

stamped as (
    select
        neighbours.*,
        stamps.sitting,
        stamps.stamp_s,
        stamps.grain_m,
        prev_mmsi = mmsi and prev_ts::date >= stamps.sitting as follows,
        (epoch_us(ts) - epoch_us(prev_ts)) / 1e6 as gap_s,
        (told_east + prev_told_east) / 2 as east_m_s,
        (told_north + prev_told_north) / 2 as north_m_s,
        {{ eastward('prev_lat', 'prev_lon', 'lat', 'lon') }} as east_m,
        (lat - prev_lat) * {{ degree_m }} as north_m
    from neighbours
    inner join {{ ref('stamps') }} as stamps using (mmsi, file_id, day)
)

select
    {% for column in own + ['file_id', 'fix_no', 'sitting', 'stamp_s'] %}
    {{ column }},
    {% endfor %}
    {% for column in ['told_east', 'told_north'] %}
    {{ column }},
    prev_{{ column }},
    {% endfor %}
    {% for column in compared %}
    case when follows then prev_{{ column }} end as prev_{{ column }},
    {% endfor %}
    (gap_s between 0.001 and 300) is true as is_brief,
    (
        is_brief and sog < 49 and prev_sog < 49
        and {{ norm('east_m - gap_s * east_m_s', 'north_m - gap_s * north_m_s') }} < 19
    ) is true as is_calm,
    if(msg_type = 27, greatest(grain_m, 200), grain_m)::smallint as grain_m,
    {{ block_no('fix_no') }} as block_no
from stamped
