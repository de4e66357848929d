-- One row per step of time from `start` through `end`, with its position reports and their ships.
{% from 'answers/terms.jinja' import is_ship %}
with

heard as (
    select
        time_bucket({{ interval | literal }}::interval, ts) as start_ts,
        mmsi,
        count(*) as n
    from {{ ref('positions') }}
    where ts between {{ start | literal }} and {{ end | literal }}
    group by all
)

select
    start_ts,
    sum(n)::bigint as n_reports,
    count(*) filter ({{ is_ship('mmsi') }}) as n_ships
from heard
group by all
order by all
