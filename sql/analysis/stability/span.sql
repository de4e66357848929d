-- One row per leg that ends before the span does.
select *
from {{ ref('legs') }}
{% if end %}
where ts < {{ end | literal }}
{% endif %}
