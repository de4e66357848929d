-- One row per series, with how it is heard. A fault, or a leg between two ships, is seldom steady,
-- and moves a quartile little.
{% from 'timeline/2_judge/reckoning.jinja' import drift_share, later_by_s %}
{% from 'timeline/units.jinja' import norm, top_m_s %}
with

compared as (
    select
        series,
        gap_s,
        (told_east + prev_told_east) / 2 as east_m_s,
        (told_north + prev_told_north) / 2 as north_m_s,
        {{ norm('east_m_s', 'north_m_s') }} as speed_m_s,
        {{ norm('told_east - prev_told_east', 'told_north - prev_told_north') }}
        <= 0.3 + 0.1 * speed_m_s and gap_s <= 3600 as is_steady,
        speed_m_s * gap_s * {{ drift_share('gap_s') }} as drift_m,
        {{ norm('leg_east_m', 'leg_north_m') }} as distance_m,
        case
            when not is_steady or distance_m > 300 + {{ top_m_s }} * (gap_s + stamp_s) then null
            when speed_m_s < 0.5 then distance_m - gap_s * (speed_m_s + 0.06)
            else abs(leg_east_m * north_m_s - leg_north_m * east_m_s) / speed_m_s - drift_m
        end as sideways_m,
        case
            when speed_m_s < 1.5 or sideways_m is null then null
            when sideways_m >= 50 + 0.1 * distance_m then null
            -- The ship's own seconds vouch for the stamps. It may be two ships in line.
            when abs({{ later_by_s }}) <= 3 then 0
            else (abs(distance_m - speed_m_s * gap_s) - drift_m - 5) / speed_m_s
        end as late_s,
        case when gap_s <= 30 then late_s end as brief_late_s
    from {{ ref('series_legs') }}
),

learnt as (
    select
        series,
        quantile_disc(gap_s, [0.5, 0.75]) as gaps_s,
        quantile_disc(late_s, [0.75, 0.95]) as lates_s,
        gaps_s[1] as median_gap_s,
        gaps_s[2] as usual_gap_s,
        max(gap_s, 3)[3] as third_gap_s,
        if(count(sideways_m) >= 10, quantile_disc(sideways_m, 0.5), 0) as usual_sideways_m,
        if(count(late_s) >= 10, lates_s[1], 0) as usual_late_s,
        -- Only short legs show a small error in the stamps; on long ones it passes for drift.
        if(
            count(brief_late_s) >= 20, quantile_disc(brief_late_s, 0.9), 0
        ) as greater_late_s,
        -- Stamps on whole minutes need not be rounded: the reports may be resampled to them.
        count(late_s) >= 50 and lates_s[2] < 1 as is_punctual
    from compared
    group by series
)

select
    series,
    is_punctual,
    -- The longest silence across which one report still says something about the next.
    least(greatest(10 * usual_gap_s, 900), 43200) as earshot_s,
    -- A silence is long if it is beyond that, or far beyond all but two of the others.
    least(earshot_s, greatest(10 * third_gap_s, 900)) as long_s,
    -- After this long, it matters whether the ship held its course.
    least(long_s, greatest(3 * median_gap_s, 3600)) as open_s,
    -- plumbing/stretches/moving_fixes.sql counts on the floors of these: 900 s and 10 m.
    round(least(greatest(3 * usual_sideways_m, 10), 200)) as noise_m,
    round(least(greatest(3 * usual_late_s, 3 * greater_late_s, 0), 900), 1) as jitter_s
from learnt
