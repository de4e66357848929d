-- One row per clean report, with how well dead reckoning explains the leg before it.
{% from 'continuity/reckoning.jinja' import reckon %}
with

neighbours as (
    select
        *,
        {% for column in motion %}
        lag({{ column }}) over by_vessel as prev_{{ column }},
        {% endfor %}
        gap_s is not null as has_prev
    from {{ ref('motion') }}
    window by_vessel as ({{ presorted('partition by mmsi order by row_no') }})
),

{{ reckon('neighbours', top_speed_kn, by_own_clock=false) }}

select
    mmsi,
    row_no,
    ts,
    lat,
    lon,
    gap_s,
    miss_m,
    tolerance_m,
    coalesce(gap_s > {{ max_gap_s | literal }} or (has_prev and is_lost), false) as cut_gap,
    coalesce(gap_s <= {{ max_gap_s | literal }} and surprise > 2, false) as is_doubtful,
    has_prev and not cut_gap and miss_m > 100 as is_wide
from reckoned
