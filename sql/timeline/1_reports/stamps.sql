-- One row per file and vessel, with the longest step that nine in ten of its stamps are rounded to.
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
    end::smallint as stamp_s
from {{ ref('positions') }}
group by mmsi, file_id
