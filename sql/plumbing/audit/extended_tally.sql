-- One row per vessel: the stored tally, with that of the rebuilt stretch in place of its old one.
with

parts as (
    select * from {{ ref('stored_filter_tally') }}
    union all by name
    select * from {{ ref('filter_tally') }}
    union all by name
    select
        mmsi,
        -n_reports as n_reports,
        -fingerprint as fingerprint
    from {{ ref('superseded_tally') }}
)

select
    mmsi,
    sum(n_reports)::bigint as n_reports,
    sum(fingerprint)::bigint as fingerprint
from parts
group by mmsi
