-- One row per leg that has a part in the period and the box, cut to that part. A span is an
-- unbroken run of them: a line that leaves the box and comes back has two.
{% from 'outputs/filters/terms.jinja' import shares %}
with

shared as (
    select
        *,
        {{ shares(filters) }}
    from {{ ref('legs') }}
    where
        duration_s > 0
        and period_id in (
            select chosen.line_id from {{ ref('lines') }} as chosen
            where chosen.state != 'stopped'
        )
),

marked as (
    select
        *,
        lag(leg_no + to_share, 1, 0) over (partition by period_id order by leg_no) as reached,
        from_share > 0 or reached != leg_no as starts_span
    from shared
    where to_share > from_share
)

select
    period_id as line_id,
    leg_no,
    count(case when starts_span then 1 end)
        over (partition by period_id order by leg_no) as span_no,
    {% for name, share in [('start', 'from_share'), ('end', 'to_share')] %}
    epoch(ts) + {{ share }} * duration_s as {{ name }}_s,
    lat + {{ share }} * (next_lat - lat) as {{ name }}_lat,
    lon + {{ share }} * (next_lon - lon) as {{ name }}_lon,
    {% endfor %}
    -- Whole millimetres add up to the same in any order.
    (length_m * (to_share - from_share) * 1000)::bigint as length_mm
from marked
