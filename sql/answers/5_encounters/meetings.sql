-- One row per run of two ships' contacts with no longer pause between them than `pause_s`.
-- Its rows are like those of its input: it runs on each hour, and then joins the hours' meetings.
{% set pair = 'mmsi, ship_no, other_mmsi, other_ship_no' ~ ', hour_no' * is_hourly %}
with

marked as (
    select
        *,
        from_us - lag(to_us) over in_turn <= {{ pause_s | literal }} * 1e6 + 1000 as is_more
    from {{ ref('contacts') }}
    {% if not is_hourly %}
    where kind = {{ kind | literal }}
    {% endif %}
    window in_turn as (partition by {{ pair }} order by from_us, to_us)
),

numbered as (
    select
        *,
        count(if(is_more, null, 1)) over (partition by {{ pair }} order by from_us, to_us)
            as meeting_no
    from marked
)

select
    {{ kind | literal }} as kind,
    {{ pair }},
    min(from_us) as from_us,
    max(to_us) as to_us,
    sum(within_us)::bigint as within_us,
    min(closest) as closest,
    arg_min(opening, (from_us, to_us)) as opening
from numbered
group by {{ pair }}, meeting_no
