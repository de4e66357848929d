-- One row: what the planted copy holds.
select
    count(distinct ship) as vessels,
    count(*) as reports,
    (select count(*) from {{ ref('sound_legs') }}) as sound_legs,
    count(*) filter (where fault = {{ faults.MOVED | literal }}) as moved_reports,
    count(*) filter (where fault = {{ faults.LATE | literal }}) as late_reports,
    count(distinct mmsi) filter (where mmsi != ship) as shared_mmsis
from {{ ref('truth') }}
