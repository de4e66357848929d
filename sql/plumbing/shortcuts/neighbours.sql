-- As method/3_pairs/neighbours.sql, for sorted reports. `row_no` runs on from vessel to vessel.
select
    mmsi,
    row_number() over () as row_no,
    ts,
    lat,
    lon,
    sog,
    cog,
    second,
    length_bin_m,
    {% for column in ['ts', 'lat', 'lon', 'sog', 'cog'] %}
    case when lag(mmsi) over () = mmsi then lag({{ column }}) over () end as prev_{{ column }},
    {% endfor %}
from {{ ref('binned_positions') }}
