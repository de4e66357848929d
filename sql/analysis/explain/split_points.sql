-- One row per split point of one vessel, with the metrics of its leg and what became of the
-- report after it.
with

points as (
    select
        ts,
        lat,
        lon,
        track_id,
        ts = min(ts) over (partition by track_id) as starts_track
    from main.track_points
    where mmsi = {{ mmsi | literal }}
),

dropped as (
    select
        ts,
        lat,
        lon,
        reason
    from main.outliers
    where mmsi = {{ mmsi | literal }}
)

select
    cuts.*,
    points.track_id,
    case
        when dropped.reason is not null then 'dropped: ' || dropped.reason
        when points.starts_track then 'new track'
        when points.track_id is not null then 'rejoined'
        else 'not built yet'
    end as outcome
from aisduck_work.cuts as cuts
left join points on (cuts.ts, cuts.lat, cuts.lon) = (points.ts, points.lat, points.lon)
left join dropped on (cuts.ts, cuts.lat, cuts.lon) = (dropped.ts, dropped.lat, dropped.lon)
where cuts.mmsi = {{ mmsi | literal }} and cuts.starts_segment and cuts.gap_s is not null
order by cuts.ts, cuts.lat, cuts.lon
