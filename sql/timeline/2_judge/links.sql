-- One row per proposed link from one report to a later one: how well it fits.
-- `proposals` is an Arrow table with the columns of motion.sql for both reports.
{% from 'timeline/2_judge/reckoning.jinja' import reckon, reported_doubt_m_s %}
with

{{ reckon('proposals', by_own_clock=true) }}

select
    link_no,
    step_s,
    surprise,
    coalesce(abs(later_by_s) <= 3, false) as is_equally_late,
    tolerance_m,
    both_noise_m as noise_m,
    miss_m,
    distance_m,
    -- The part of the change that derived velocities cannot account for.
    greatest(change_m_s - 3 * (doubt_m_s + prev_doubt_m_s - 2 * {{ reported_doubt_m_s }}), 0)
        as change_m_s,
    mean_speed_m_s as speed_m_s,
    east_m * mean_east_m_s + north_m * mean_north_m_s > 0 as is_ahead,
    -- The part of the miss that no error in the time could explain.
    abs(east_m * mean_north_m_s - north_m * mean_east_m_s) / greatest(mean_speed_m_s, 0.1::double)
        as sideways_m
from reckoned
