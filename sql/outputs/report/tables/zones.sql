-- One row per zone or gate: those that the page names, and up to `most` others in the box. One
-- outside it must not be listed as having had no traffic.
{% from 'outputs/filters/terms.jinja' import meets, within_box %}
select
    zone_id,
    left(name, {{ most_chars | literal }}) as name,
    kind,
    kind = 'gate' and not {{ within_box(filters, 'geom') }} as is_cut
from {{ ref('zones') }}
where zone_id in (select named.id from named) or {{ meets(filters, 'geom') }}
qualify
    zone_id in (select named.id from named)
    or row_number() over (order by zone_id) <= {{ most | literal }}
order by zone_id
