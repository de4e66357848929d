-- One row per vessel with reports that the filter leaves out: how many, and which.
{% from 'macros.jinja' import fingerprint %}
with

filtered as (
    {% for source in sources %}
    select
        mmsi,
        {{ fingerprint() }} as fingerprint
    from {{ ref(source) }}
    where reason is not null
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
)

select
    mmsi,
    count(*) as n_reports,
    sum(fingerprint)::bigint as fingerprint
from filtered
group by mmsi
