-- One row per report that has a ship so far, with the leg that ends at it.
-- `row_no` rises by one from each of a ship's reports to the next.
-- noqa: disable=RF02
{% from 'timeline/2_judge/columns.jinja' import compared %}
{% from 'timeline/units.jinja' import degree_m, eastward %}
with

neighbours as (
    select
        * exclude (reason),
        {% for column in compared %}
        lag({{ column }}) over by_ship as prev_{{ column }},
        {% endfor %}
        row_number() over by_ship as row_no
    from {{ ref('judged') }}
    {% if has_spikes %}
    anti join {{ ref('spikes') }} using (mmsi, fix_no)
    {% endif %}
    where reason is null
    window by_ship as (partition by mmsi, ship_no order by ts)
)

select
    *,
    (epoch_us(ts) - epoch_us(prev_ts)) / 1e6 as gap_s,
    {{ eastward('prev_lat', 'prev_lon', 'lat', 'lon') }} as leg_east_m,
    (lat - prev_lat) * {{ degree_m }} as leg_north_m
from neighbours
