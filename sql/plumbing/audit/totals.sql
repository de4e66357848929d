-- One row: the totals that a build reports, counted in the tables.
with

totals as (
    select
        (select count(*) from {{ ref('positions') }}) as positions,
        (select sum(tally.n_reports) from {{ ref('filter_tally') }} as tally) as filtered,
        (select count(*) from {{ ref('outliers') }}) as dropped,
        (select count(*) from {{ ref('track_points') }}) as track_points,
        (select count(*) from {{ ref('tracks') }}) as tracks
)

select
    * replace (coalesce(filtered, 0) as filtered),
    dropped + track_points as kept
from totals
