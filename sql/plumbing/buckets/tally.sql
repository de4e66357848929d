-- One row: how many reports are in tracks, and how many tracks.
select
    count(*) as n_points,
    count(case when starts_track then 1 end) as n_tracks
from {{ ref('points') }}
