-- One row per vessel whose positions are not, each exactly once, in a period or given a reason.
with

ledger as (
    select
        mmsi,
        n_reports as n_heard,
        if(reason is null, n_reports, 0) as n_believed,
        if(reason in {{ judged_reasons | literal }}, n_reports, 0) as n_dropped
    from {{ ref('judge_tally') }}
    union all by name
    select
        mmsi,
        -count(*) as n_heard
    from {{ ref('positions') }}
    group by mmsi
    union all by name
    select
        mmsi,
        -n_reports as n_believed
    from {{ ref('timeline') }}
    union all by name
    select
        mmsi,
        -count(reason) as n_dropped
    from {{ ref('exceptions') }}
    group by mmsi
)

select mmsi
from ledger
group by mmsi
having sum(n_heard) != 0 or sum(n_believed) != 0 or sum(n_dropped) != 0
