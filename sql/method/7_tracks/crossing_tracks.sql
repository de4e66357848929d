-- One row per leg of a track across 180°.
with

steps as (
    select
        track_id,
        not starts_track and abs(lon - lag(lon) over by_track) > 180 as crosses
    from {{ ref('points') }}
    window by_track as ({{ presorted('partition by track_id order by ts') }})
)

select track_id
from steps
where crosses
