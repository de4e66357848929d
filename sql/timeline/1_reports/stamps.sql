-- One row per file and vessel, with the longest step that nine in ten of its stamps are rounded to,
-- and the metres that all its positions are rounded to, if that is coarser than their noise.
select
    mmsi,
    file_id,
    count(*) as n_positions,
    case
        {% for step in [3600, 1800, 900, 600, 300, 180, 120, 60] %}
        when count(case when epoch_ms(ts) // 1000 % {{ step }} = 0 then 1 end) >= 0.9 * count(*)
            then {{ step }}
        {% endfor %}
        else 0
    end::smallint as stamp_s,
    case
        {% for scale, metres in [(100, 1112), (1000, 111)] %}
        when
            max(abs(lat * {{ scale }} - round(lat * {{ scale }}))) < 1e-3
            and max(abs(lon * {{ scale }} - round(lon * {{ scale }}))) < 1e-3
            then {{ metres }}
        {% endfor %}
        else 0
    end::smallint as grain_m
from {{ ref('positions') }}
group by mmsi, file_id
