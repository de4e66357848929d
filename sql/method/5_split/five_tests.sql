-- One row per clean report, with a flag for each test that the leg before it fails (algorithm 1).
-- A value on a bound passes. So does a NULL value, and a NULL bound is no bound.
-- noqa: disable=RF02
select
    legs.*,
    -- 6.2.1 Temporal difference
    (gap_s between min_gap_s and max_gap_s) is false as cut_gap,
    -- 6.2.2 Velocity changes
    (speed_change_kn between min_speed_change_kn and max_speed_change_kn) is false
        as cut_speed_change,
    -- 6.2.3 Turning rates
    (turn_rate_deg_s between min_turn_rate_deg_s and max_turn_rate_deg_s) is false as cut_turn_rate,
    -- 6.2.4 Reported against positional velocity
    (speed_deviation_kn between min_speed_deviation_kn and max_speed_deviation_kn) is false
        as cut_speed_deviation,
    -- 6.2.5 Distance between messages
    (distance_nm between min_distance_nm and max_distance_nm) is false as cut_distance,
    gap_s is null
    or cut_gap or cut_speed_change or cut_turn_rate or cut_speed_deviation or cut_distance
        as starts_segment
from {{ ref('legs') }} as legs
left join {{ ref('ranges') }} as ranges
    on legs.length_bin_m is not distinct from ranges.length_bin_m
