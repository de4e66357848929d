-- One row: the largest values that a method left between consecutive reports of a track.
{% from 'macros.jinja' import denoised, metric %}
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
),

measured as (
    select
        {{ metric('gap_s') }} as gap_s,
        {{ metric('distance_nm') }} as distance_nm,
        {{ metric('speed_change_kn') }} as speed_change_kn,
        {{ metric('turn_rate_deg_s') }} as turn_rate_deg_s
    from neighbours
    where not starts_track
)

select
    max(abs(turn_rate_deg_s)) as max_turn_rate_deg_s,
    max(speed_change_kn) as max_speed_change_kn,
    max({{ denoised('speed_change_kn / gap_s') }}) as max_acceleration_kn_s,
    max(distance_nm) as max_distance_nm,
    max(gap_s) as max_gap_s
from measured
