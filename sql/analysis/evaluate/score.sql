-- One row: how far a method's tracks are from the truth.
-- A false leg touches a planted report, or joins two ships.
{% from 'method/formulas.jinja' import haversine_nm %}
with

tracked as (
    select
        points.track_id,
        truth.*,
        truth.fault != {{ faults.SOUND | literal }} as is_planted
    from {{ ref('points') }} as points
    inner join {{ ref('truth') }} as truth on points.mmsi = truth.mmsi and points.ts = truth.ts
),

legs as (
    select
        *,
        lag(lat) over by_track as prev_lat,
        lag(lon) over by_track as prev_lon,
        prev_lat is not null
        and (is_planted or lag(is_planted) over by_track or ship != lag(ship) over by_track)
            as is_false
    from tracked
    window by_track as (partition by track_id order by ts)
),

tracks as (
    select
        count(*) as n_points,
        count(*) filter (where is_planted) as n_planted,
        count(*) filter (where is_false) as n_false,
        min(ship) != max(ship) as is_mixed,
        coalesce(sum(({{ haversine_nm('prev_lat', 'prev_lon', 'lat', 'lon') }} * 1e6)::bigint), 0)
            as micro_nm
    from legs
    group by track_id
),

cut as (
    select count(*) as n_legs
    from {{ ref('sound_legs') }} as sound
    left join tracked as earlier on sound.mmsi = earlier.mmsi and sound.prev_ts = earlier.ts
    left join tracked as later on sound.mmsi = later.mmsi and sound.ts = later.ts
    where not coalesce(earlier.track_id = later.track_id, false)
)

select
    (select cut.n_legs from cut) as sound_legs_cut,
    coalesce(sum(n_planted), 0) as planted_left,
    coalesce(sum(n_false), 0) as false_legs,
    coalesce(sum(n_points - 1), 0) as legs,
    count(*) filter (where is_mixed) as mixed_tracks,
    count(*) as tracks,
    median(n_points) as median_points,
    round(avg(micro_nm) / 1e6, 3) as mean_length_nm
from tracks
