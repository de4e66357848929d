-- One row per vertex of a resampled line: the steps, and the track's first and last reports.
with

ends as (
    select *
    from {{ ref('slice') }}
    window by_track as (partition by track_id)
    qualify ts = min(ts) over by_track or ts = max(ts) over by_track
)

select * from ends
union all
select steps.*
from {{ ref('steps') }} as steps
anti join ends on steps.track_id = ends.track_id and steps.ts = ends.ts
