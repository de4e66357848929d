-- One row per report to be judged, beside the one before it in its series: the reports of one
-- vessel, one chunk and one area. `placed_runs` gives each row of runs.sql its `series`.
-- noqa: disable=RF02
{% from 'timeline/units.jinja' import degree_m, delay_s, eastward, told %}
with

members as (
    select
        mmsi,
        unnest(range(fix_no, fix_no + n_fixes)) as fix_no,
        chunk_no,
        series
    from {{ ref('placed_runs') }}
    where not is_copy
),

own as (
    select fixes.* replace (if(false_zeros.has_false_zeros, nullif(sog, 0), sog) as sog)
    from {{ ref('fixes') }} as fixes
    left join {{ ref('false_zeros') }} as false_zeros using (mmsi, file_id, sitting)
),

moving as (
    select
        members.series,
        members.chunk_no,
        {% for column in [
            'mmsi', 'fix_no', 'ts', 'lat', 'lon', 'sog', 'heading', 'nav_status', 'stamp_s',
            'grain_m'
        ] %}
        fixes.{{ column }},
        {% endfor %}
        epoch_us(ts) / 1e6 as time_s,
        {{ delay_s() }} as delay_s,
        {{ told('sin') }} as told_east,
        {{ told('cos') }} as told_north
    from own as fixes
    inner join members using (mmsi, fix_no)
    anti join {{ ref('companions') }} using (mmsi, fix_no)
    anti join {{ ref('repeats') }} using (mmsi, fix_no)
)

select
    *,
    row_number() over by_series as row_no,
    {% for column in [
        'time_s', 'delay_s', 'lat', 'lon', 'told_east', 'told_north', 'stamp_s', 'grain_m'
    ] %}
    lag({{ column }}) over by_series as prev_{{ column }},
    {% endfor %}
    -- Rounded, because seconds since 1970 do not subtract exactly.
    round(time_s - prev_time_s, 5) as gap_s,
    {{ eastward('prev_lat', 'prev_lon', 'lat', 'lon') }} as leg_east_m,
    (lat - prev_lat) * {{ degree_m }} as leg_north_m
from moving
window by_series as (partition by series order by fix_no)
