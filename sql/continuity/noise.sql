-- One row per leg on which a ship held its course and speed, with the metres by which the distance
-- differs from what its speed gives, beyond the drift that the gap explains.
-- A jump, or a leg between two ships, is seldom steady, so faults hardly move the median.
{% from 'continuity/reckoning.jinja' import drift_share %}
with

compared as (
    select
        length_bin_m,
        gap_s,
        distance_nm * 1852 as run_m,
        -- Without SOG, the leg before stands in for it.
        coalesce(speed_deviation_kn, lag(speed_kn) over by_vessel - speed_kn) as deviation_kn,
        speed_kn <= {{ top_speed_kn | literal }}
        and coalesce(speed_change_kn, 0) <= 1
        and coalesce(abs(turn_rate_deg_s) * gap_s, 0) <= 10 as is_steady
    from {{ ref('legs') }}
    window by_vessel as ({{ presorted('partition by mmsi order by row_no') }})
)

select
    length_bin_m,
    round(greatest(abs(deviation_kn) * gap_s * 1852 / 3600 - run_m * {{ drift_share('gap_s') }}, 0))
        as noise_m
from compared
where is_steady and deviation_kn is not null
