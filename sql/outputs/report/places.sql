-- One row per stop or dropped report: what a map can show of a database with no tracks.
select
    lat,
    lon
from {{ ref('stops') }}
union all
select
    lat,
    lon
from {{ ref('outliers') }}
