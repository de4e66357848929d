-- One row per report that interrupts a stretch of its series. Some the judge does not see. The
-- others are of a sitting in which it reads one report otherwise than the next.
-- noqa: disable=RF02
with

uneven as (
    select
        mmsi,
        sitting
    from {{ ref('fixes') }}
    group by mmsi, sitting
    having min(stamp_s) < max(stamp_s) or min(grain_m) < max(grain_m)
    union all
    select
        mmsi,
        sitting
    from {{ ref('false_zeros') }}
)

{% for name in ['companions', 'repeats'] %}
select
    fix_no,
    true as is_left_out
from {{ ref(name) }}
union all
{% endfor %}
select
    fix_no,
    false as is_left_out
from {{ ref('fixes') }}
semi join uneven using (mmsi, sitting)
