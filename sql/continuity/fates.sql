-- One row per clean report that the last build judged, as outcomes.sql gave it.
{% from 'timeline/units.jinja' import same_report %}
with

stored as (
    select
        points.mmsi,
        points.ts,
        points.lat,
        points.lon,
        points.track_id as track_no,
        points.ts = tracks.start_ts as starts_track,
        tracks.start_reason as cut
    from {{ ref('track_points') }} as points
    inner join {{ ref('tracks') }} as tracks on points.track_id = tracks.track_id
    union all by name
    select * from {{ ref('outliers') }}
)

select
    legs.mmsi,
    legs.row_no,
    stored.track_no,
    stored.starts_track,
    stored.cut,
    stored.reason
from {{ ref('legs') }} as legs
inner join stored on {{ same_report('legs', 'stored') }}
