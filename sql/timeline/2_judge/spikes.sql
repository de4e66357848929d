-- One row per report in a false run. Of likely runs that overlap or touch, only the likeliest is.
with

likely as materialized (
    select
        *,
        (round(evidence, 6), row_no, n_reports) as rank
    from (
        select * from {{ ref('kinks') }}
        union all
        select * from {{ ref('offsets') }}
    )
),

-- A run has a claim on each of its legs.
claims as (
    select
        *,
        unnest(range(row_no, row_no + n_reports + 1)) as leg_no
    from likely
),

contested as (
    select
        *,
        rank = max(rank) over (partition by mmsi, ship_no, leg_no) as wins
    from claims
),

best as (
    select
        mmsi,
        ship_no,
        unnest(range(contested.row_no, contested.row_no + n_reports)) as row_no
    from contested
    group by mmsi, ship_no, contested.row_no, n_reports
    having bool_and(wins)
)

select
    mmsi,
    ship_legs.fix_no
from {{ ref('ship_legs') }} as ship_legs
semi join best using (mmsi, ship_no, row_no)
