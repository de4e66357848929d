-- One row per segment, at its first report. A segment of one report gets a reason.
select
    mmsi,
    ts,
    lat,
    lon,
    cut,
    case when {{ drops_lone_reports | literal }} and ends_segment then 'lone_report' end as reason
from {{ ref('cuts') }}
where starts_segment
