-- One row per track on the map, with what a click on it shows. Times are seconds since 1970.
select
    tracks.track_id,
    tracks.mmsi,
    epoch_ms(tracks.start_ts) // 1000 as start_s,
    epoch_ms(tracks.end_ts) // 1000 - start_s as duration_s,
    tracks.n_points,
    round(tracks.length_nm, 3) as length_nm,
    round(tracks.length_nm * 3600 / nullif(tracks.duration_s, 0), 1) as speed_kn,
    round(tracks.hull_area_m2)::bigint as hull_area_m2,
    round(tracks.avg_course_change_deg, 1) as avg_course_change_deg,
    tracks.start_reason,
    tracks.end_reason,
    left(coalesce(tracks.rejected_by, ''), 200) as rejected_by
from {{ ref('tracks') }} as tracks
inner join {{ ref('periods') }} as periods
    on tracks.mmsi = periods.mmsi and tracks.start_ts < periods.starts_before
order by tracks.track_id
