-- One row per clean report, in the order of `legs`, with its track or its reason to be dropped.
select
    legs.mmsi,
    legs.ts,
    legs.lat,
    legs.lon,
    legs.sog,
    legs.cog,
    verdicts.track,
    verdicts.cut,
    verdicts.next_cut,
    verdicts.is_shared::boolean as is_shared,
    case verdicts.track
        {% for code, reason in reasons.items() %}
        when {{ code | literal }} then {{ reason | literal }}
        {% endfor %}
    end as reason
from {{ ref('legs') }} as legs
positional join {{ ref('verdicts') }} as verdicts
