-- One row per zone or gate: those that the page names, and then others, up to `most` of those.
select
    zone_id,
    left(name, {{ most_chars | literal }}) as name,
    kind
from {{ ref('zones') }}
qualify
    zone_id in (select named.id from named)
    or row_number() over (order by zone_id) <= {{ most | literal }}
order by zone_id
