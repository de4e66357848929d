-- As timeline/1_reports/series_legs.sql, from the stretches of the series.
{% from 'timeline/units.jinja' import degree_m, eastward %}
with

linked as (
    select * from {{ ref('series_fixes') }}
    where fix_no >= third_no and fix_no < last_no
    union all
    select * from {{ ref('series_rims') }}
)

select
    * exclude (first_no, third_no, last_no, series_shift, has_rim, is_brief, prev_ts, prev_sog),
    round(time_s - prev_time_s, 5) as gap_s,
    {{ eastward('prev_lat', 'prev_lon', 'lat', 'lon') }} as leg_east_m,
    (lat - prev_lat) * {{ degree_m }} as leg_north_m
from linked
