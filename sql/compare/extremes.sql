-- One row: the largest values that a method left between consecutive reports of a track.
{% from 'macros.jinja' import denoised, metric %}
with

neighbours as (
    select
        *,
        {% for column in ['ts', 'lat', 'lon', 'sog', 'cog'] %}
        lag({{ column }}) over () as prev_{{ column }},
        {% endfor %}
    from {{ ref('points') }}
),

measured as (
    select
        {% for name in ['gap_s', 'distance_nm', 'speed_change_kn', 'turn_rate_deg_s'] %}
        {{ metric(name) }} as {{ name }},
        {% endfor %}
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
