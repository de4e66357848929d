-- One row per report that has another of its vessel less than 2 s away.
-- Only these can be `duplicate` or `same_time`, so only these are sorted again.
with

neighbours as (
    select
        rowid as row_id,
        lag(rowid) over () as prev_row_id,
        lag(mmsi) over () = mmsi and epoch_us(ts) - lag(epoch_us(ts)) over () < 2000000 as is_close
    from {{ ref('sorted_positions') }}
    where reason is null
),

crowded as (
    select unnest([prev_row_id, row_id]) as row_id
    from neighbours
    where is_close
)

select
    rowid as row_id,
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog,
    second,
    -- These only choose among reports that are alike in all that a track keeps.
    {% for column in ['msg_type', 'heading', 'nav_status', 'station', 'file_id'] %}
    0 as {{ column }},
    {% endfor %}
    null::varchar as reason
from {{ ref('sorted_positions') }}
where rowid in (select crowded.row_id from crowded)
