-- One row per sampled value of a metric: about `wanted` of the `n` in all buckets, or all of them.
-- A hash chooses, so the sample does not depend on buckets or on row order.
select {{ metric }} as value
from {{ ref('span') }}
where
    {{ metric }} is not null
    {% if max_gap_s is not none %}
    and gap_s <= {{ max_gap_s | literal }}
    {% endif %}
    and hash(hash(mmsi, ts, {{ seed | literal }})) % {{ n | literal }} < {{ wanted | literal }}
