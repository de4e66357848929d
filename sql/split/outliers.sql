-- One row per report that any of the `sources` gives a reason to drop.
{% for source in sources %}
select
    mmsi,
    ts,
    lat,
    lon,
    reason
from {{ ref(source) }}
where reason is not null
{% if not loop.last %}
union all
{% endif %}
{% endfor %}
