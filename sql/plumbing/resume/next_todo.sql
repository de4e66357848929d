-- One row per vessel to be judged again from further back: its seam tore, or it has a short stay
-- that was drawn before its place became one of call, or ceased to be one.
{% from 'macros.jinja' import beginning %}
with

changed as (
    select cube_no
    from (
        select cube_no from {{ ref('calls_before') }}
        union all
        select cube_no from {{ ref('calls_after') }}
    )
    group by cube_no
    having count(*) = 1
),

wanted as (
    select
        mmsi,
        sitting::timestamp as changed_ts
    from {{ ref('torn') }}
    union all
    select
        halts.mmsi,
        halts.ts as changed_ts
    from {{ ref('all_halts') }} as halts
    semi join changed using (cube_no)
    left join {{ ref('resumptions') }} as resumptions on halts.mmsi = resumptions.mmsi
    where halts.has_short_stays and (resumptions.ts is null or halts.ts < resumptions.ts)
)

select
    mmsi,
    least(
        min(wanted.changed_ts), min(done.changed_ts), min(torn.changed_ts)
        {% if is_last %}
        , {{ beginning }} -- noqa: LT04
        {% endif %}
    ) as changed_ts
from wanted
left join {{ ref('done') }} as done using (mmsi)
left join {{ ref('torn') }} as torn using (mmsi)
group by mmsi
