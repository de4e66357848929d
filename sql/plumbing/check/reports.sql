-- One row per report that has an outcome other than the filter's.
{% for source in ['track_points', 'outliers'] %}
select
    mmsi,
    ts,
    lat,
    lon
from {{ ref(source) }}
{% if not loop.last %}
union all
{% endif %}
{% endfor %}
