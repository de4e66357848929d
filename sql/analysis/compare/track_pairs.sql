-- One row per two consecutive reports of a track.
with

neighbours as (
    select
        *,
        lag(ts) over by_track as prev_ts,
        lag(lat) over by_track as prev_lat,
        lag(lon) over by_track as prev_lon,
        lag(sog) over by_track as prev_sog,
        lag(cog) over by_track as prev_cog
    from {{ ref('points') }}
    window by_track as ({{ presorted('partition by track_id order by ts') }})
)

select * from neighbours
where not starts_track
