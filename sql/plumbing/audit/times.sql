-- One row per vessel with a track in which a report is no later than the one before it.
with

steps as (
    select
        mmsi,
        lag(track_id) over by_track = track_id and lag(ts) over by_track >= ts as is_out_of_order
    from {{ ref('points') }}
    window by_track as ({{ presorted('partition by track_id order by ts') }})
)

select distinct mmsi
from steps
where is_out_of_order
