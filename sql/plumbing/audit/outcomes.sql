-- One row per vessel whose positions are not, each exactly once, filtered out, dropped or tracked.
{% from 'macros.jinja' import fingerprint %}
with

ledger as (
    select
        mmsi,
        n_reports,
        fingerprint
    from {{ ref('filter_tally') }}
    {% for source, sign in [('outliers', 1), ('track_points', 1), ('positions', -1)] %}
    union all
    select
        mmsi,
        {{ sign }} * count(*) as n_reports,
        {{ sign }} * sum({{ fingerprint() }}) as fingerprint
    from {{ ref(source) }}
    group by mmsi
    {% endfor %}
)

select mmsi
from ledger
group by mmsi
having sum(n_reports) != 0 or sum(fingerprint) != 0
