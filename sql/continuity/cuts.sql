-- One row per clean report, with a flag where the leg before it is not plainly sound.
-- The reports between two flags are a segment: they stay or go together.
{% from 'continuity/reckoning.jinja' import longest_interval_s, reckon %}
with

neighbours as (
    select
        *,
        {% for column in motion %}
        lag({{ column }}) over by_vessel as prev_{{ column }},
        {% endfor %}
        lag(mmsi) over by_vessel = mmsi as has_prev
    from {{ ref('motion') }}
    window by_vessel as ({{ in_vessel_order }})
),

{{ reckon('neighbours', top_speed_kn, by_own_clock=false) }},

tested as (
    select
        *,
        coalesce(gap_s > {{ max_gap_s | literal }} or (has_prev and is_lost), false) as cut_gap,
        coalesce(gap_s <= {{ max_gap_s | literal }} and surprise > 2, false) as is_doubtful,
        case when is_doubtful then mmsi end as doubted_mmsi
    from reckoned
),

-- A long leg has room to hide one side of a fault whose other side shows a few reports away.
widened as (
    select
        *,
        is_doubtful or (
            gap_s is not null and not cut_gap and miss_m > 100 and (
                false
                {% for shift in ['lag', 'lead'] %}
                {% for n in [1, 2, 3] %}
                or coalesce(
                    {{ shift }}(doubted_mmsi, {{ n }}) over by_vessel = mmsi, false
                )
                {% endfor %}
                {% endfor %}
            )
        ) as cut_jump
    from tested
    window by_vessel as ({{ in_vessel_order }})
)

select
    mmsi,
    ts,
    gap_s,
    {% for column in motion %}
    {{ column }},
    {% endfor %}
    case
        when gap_s > {{ max_gap_s | literal }} then {{ max_gap_s | literal }}
        else {{ longest_interval_s }}
    end as gap_limit,
    round(miss_m) as jump_m,
    round(case when miss_m > 2 * tolerance_m then 2 * tolerance_m else 100 end) as jump_limit,
    cut_gap,
    cut_jump,
    cut_gap::integer + 2 * cut_jump::integer as cut,
    gap_s is null or cut_gap or cut_jump as starts_segment
from widened
