-- One row per report of a track that lies in a voyage, unless the judge dropped it.
{% from 'timeline/units.jinja' import same_report %}
with

believed as (
    select
        points.*,
        coalesce(exceptions.ship_no, 1) as ship_no
    from {{ ref('track_points') }} as points
    left join {{ ref('exceptions') }} as exceptions on {{ same_report('points', 'exceptions') }}
    where
        exceptions.reason is null
        and points.mmsi in (select sailed.mmsi from {{ ref('voyages') }} as sailed)
)

select
    voyages.voyage_id,
    believed.track_id,
    believed.mmsi,
    believed.ts,
    believed.lat,
    believed.lon,
    believed.sog,
    believed.cog
from believed
asof join {{ ref('voyages') }} as voyages
    on
        believed.mmsi = voyages.mmsi and believed.ship_no = voyages.ship_no
        and believed.ts >= voyages.start_ts
where believed.ts <= voyages.end_ts
