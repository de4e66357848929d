-- One row per stay of a minute or more, with the cube of 100 m in which it lies.
select
    mmsi,
    cube_no,
    start_ts as ts,
    duration_s < {{ settings.stop_duration | literal }} as has_short_stays
from {{ ref('stays') }}
where duration_s >= 60
