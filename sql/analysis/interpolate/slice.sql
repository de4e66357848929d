-- One row per report of the tracks in one slice.
select *
from {{ ref('points') }}
where track_id between {{ first_id | literal }} and {{ last_id | literal }}
