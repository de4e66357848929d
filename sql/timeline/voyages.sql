-- One row per passage between two consecutive stops of a vessel that holds a track.
{% from 'method/formulas.jinja' import haversine_nm, seconds %}
with

passages as materialized (
    select
        mmsi,
        stop_id as origin_stop_id,
        lead(stop_id) over by_vessel as destination_stop_id,
        stops.end_ts as left_ts,
        lead(stops.start_ts) over by_vessel as arrived_ts,
        lat as origin_lat,
        lon as origin_lon,
        lead(lat) over by_vessel as destination_lat,
        lead(lon) over by_vessel as destination_lon
    from {{ ref('stops') }} as stops
    window by_vessel as (partition by mmsi order by stops.start_ts)
    qualify destination_stop_id is not null
),

-- The last passage to begin before a track ends is the only one that can hold all of it.
placed_tracks as materialized (
    select
        passages.origin_stop_id,
        tracks.track_id,
        tracks.start_ts,
        tracks.start_lat,
        tracks.start_lon,
        tracks.end_lat,
        tracks.end_lon,
        tracks.length_nm,
        tracks.start_ts >= passages.left_ts and tracks.end_ts <= passages.arrived_ts as is_inside
    from {{ ref('all_tracks') }} as tracks
    asof join passages on tracks.mmsi = passages.mmsi and tracks.end_ts >= passages.left_ts
    where tracks.start_ts <= passages.arrived_ts
),

-- A track that runs on through a stop is shared out report by report.
straddling as (
    select track_id from placed_tracks
    where not is_inside
),

placed_points as (
    select
        passages.origin_stop_id,
        points.track_id,
        points.ts,
        points.lat,
        points.lon,
        lag(points.lat) over by_part as prev_lat,
        lag(points.lon) over by_part as prev_lon
    from (
        select * from {{ ref('all_track_points') }}
        where track_id in (select straddling.track_id from straddling)
    ) as points
    asof join passages on points.mmsi = passages.mmsi and points.ts >= passages.left_ts
    where points.ts <= passages.arrived_ts
    window by_part as (partition by passages.origin_stop_id, points.track_id order by points.ts)
),

parts as (
    select * exclude (is_inside) from placed_tracks
    where is_inside
    union all by name
    select
        origin_stop_id,
        track_id,
        min(ts) as start_ts,
        arg_min(lat, ts) as start_lat,
        arg_min(lon, ts) as start_lon,
        arg_max(lat, ts) as end_lat,
        arg_max(lon, ts) as end_lon,
        coalesce(sum(({{ haversine_nm('prev_lat', 'prev_lon', 'lat', 'lon') }} * 1e9)::bigint), 0)
        / 1e9 as length_nm
    from placed_points
    group by origin_stop_id, track_id
),

linked as (
    select
        *,
        lag(end_lat) over by_passage as prev_lat,
        lag(end_lon) over by_passage as prev_lon,
        lead(track_id) over by_passage is null as is_last
    from parts
    window by_passage as (partition by origin_stop_id order by start_ts, track_id)
),

bridged as (
    select
        passages.*,
        linked.length_nm,
        coalesce(linked.prev_lat, passages.origin_lat) as from_lat,
        coalesce(linked.prev_lon, passages.origin_lon) as from_lon,
        {{ haversine_nm('from_lat', 'from_lon', 'start_lat', 'start_lon') }} + case
            when linked.is_last
                then {{ haversine_nm('end_lat', 'end_lon', 'destination_lat', 'destination_lon') }}
            else 0
        end as bridges_nm
    from linked
    inner join passages using (origin_stop_id)
)

select
    origin_stop_id as voyage_id,
    mmsi,
    origin_stop_id,
    destination_stop_id,
    left_ts as start_ts,
    arrived_ts as end_ts,
    {{ seconds('left_ts', 'arrived_ts') }} as duration_s,
    origin_lat,
    origin_lon,
    destination_lat,
    destination_lon,
    sum(((length_nm + bridges_nm) * 1e9)::bigint) / 1e9 as distance_nm,
    sum((length_nm * 1e9)::bigint) / 1e9 as tracked_nm,
    count(*) as n_tracks
from bridged
group by all
