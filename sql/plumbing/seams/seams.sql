-- One row per parting at which a stop begins or ends. An update can redraw a timeline from there.
with

edges as (
    select
        mmsi,
        ship_no,
        start_ts as ts,
        state = 'stopped' as is_arrival
    from {{ ref('periods') }}
    qualify is_arrival != (lag(state) over (partition by mmsi, ship_no order by start_ts) = 'stopped')
)

select *
from {{ ref('partings') }}
semi join edges using (mmsi, ship_no, ts, is_arrival)
