-- One row: the largest values that a method left between consecutive reports of a track.
{% from 'method/formulas.jinja' import denoised %}
select
    max(abs(turn_rate_deg_s)) as max_turn_rate_deg_s,
    max(speed_change_kn) as max_speed_change_kn,
    max({{ denoised('speed_change_kn / gap_s') }}) as max_acceleration_kn_s,
    max(distance_nm) as max_distance_nm,
    max(gap_s) as max_gap_s
from {{ ref('tracked_legs') }}
