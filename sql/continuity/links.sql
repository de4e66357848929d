-- One row per proposed link from one report to a later one, in the same order: how well it fits.
-- `proposals` is an Arrow table with the columns of motion.sql for both reports.
{% from 'continuity/reckoning.jinja' import reckon %}
with

{{ reckon('proposals', top_speed_kn) }}

select
    step_s,
    surprise,
    is_lost,
    tolerance_m,
    noise_m,
    miss_m,
    distance_m,
    change_m_s,
    mean_speed_m_s as speed_m_s,
    -- The part of the miss that no error in the time could explain.
    abs(east_m * mean_north_m_s - north_m * mean_east_m_s) / greatest(mean_speed_m_s, 0.1::double)
        as sideways_m
from reckoned
