-- One row per report that the judge believes, with its period of the timeline.
select
    ownership.period_id,
    judged.mmsi,
    judged.ship_no,
    ownership.state,
    judged.ts,
    judged.lat,
    judged.lon,
    judged.sog,
    judged.cog,
    judged.heading,
    judged.nav_status
from {{ ref('judged_positions') }} as judged
asof join {{ ref('ownership') }} as ownership
    on
        judged.mmsi = ownership.mmsi and judged.ship_no = ownership.ship_no
        and judged.ts >= ownership.from_ts
where judged.reason is null
