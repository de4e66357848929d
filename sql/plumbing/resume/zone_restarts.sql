-- One row per vessel in `done`, with its last clearing before the seam, from which it is followed
-- through the zones again. No other ship of the MMSI may be heard in between.
{% from 'macros.jinja' import beginning %}
with

latest as (
    select
        clearings.*,
        done.ts as seam_ts
    from {{ ref('stored_clearings') }} as clearings
    inner join {{ ref('done') }} as done
        on
            clearings.mmsi = done.mmsi and clearings.ship_no = done.ship_no
            and clearings.until_ts < done.ts
    qualify clearings.ts = max(clearings.ts) over (partition by clearings.mmsi)
),

alone as (
    select latest.*
    from latest
    anti join {{ ref('stored_sittings') }} as others
        on
            latest.mmsi = others.mmsi and latest.ship_no != others.ship_no
            and latest.from_ts - interval 2 hour < others.next_day
            and latest.seam_ts > others.sitting
)

select
    mmsi,
    coalesce(alone.ts, {{ beginning }}) as ts,
    coalesce(alone.from_ts, {{ beginning }}) - interval 2 hour as from_ts
from {{ ref('done') }}
left join alone using (mmsi)
