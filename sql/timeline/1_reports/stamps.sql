-- One row per file, vessel and day, with the longest step that nine in ten of the sitting's stamps
-- are rounded to, and the metres that all its positions are, if that is coarser than their noise.
-- noqa: disable=RF02
{% set steps = [3600, 1800, 900, 600, 300, 180, 120, 60] %}
{% set grains = [(100, 1112), (1000, 111)] %}
with

counted as (
    select
        mmsi,
        file_id,
        ts::date as day,
        case when epoch_ms(ts) // 1000 % 60 = 0 then epoch_ms(ts) // 1000 % 3600 end as on_minute_s,
        {% for scale, _ in grains %}
        {% for axis in ['lat', 'lon'] %}
        max(abs({{ axis }} * {{ scale }} - round({{ axis }} * {{ scale }})))
            as {{ axis }}_off_{{ scale }},
        {% endfor %}
        {% endfor %}
        count(*) as n_stamps
    from {{ ref('heard') }}
    group by all
),

daily as (
    select
        mmsi,
        file_id,
        day,
        {% for step in steps %}
        sum(if(on_minute_s % {{ step }} = 0, n_stamps, 0)) as n_on_{{ step }},
        {% endfor %}
        {% for scale, _ in grains %}
        max(lat_off_{{ scale }}) as lat_off_{{ scale }},
        max(lon_off_{{ scale }}) as lon_off_{{ scale }},
        {% endfor %}
        sum(n_stamps) as n_stamps
    from counted
    group by all
)

select
    mmsi,
    file_id,
    day,
    sitting,
    case
        {% for step in steps %}
        when sum(n_on_{{ step }}) over together >= 0.9 * sum(n_stamps) over together
            then {{ step }}
        {% endfor %}
        else 0
    end::smallint as stamp_s,
    case
        {% for scale, metres in grains %}
        when
            max(lat_off_{{ scale }}) over together < 1e-3
            and max(lon_off_{{ scale }}) over together < 1e-3
            then {{ metres }}
        {% endfor %}
        else 0
    end::smallint as grain_m
from daily
inner join {{ ref('calendar') }} using (mmsi, day)
window together as (partition by mmsi, file_id, sitting)
