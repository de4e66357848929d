-- One row per parting at which a period of the right kind begins. An update can redraw from there.
with

edges as (
    select
        mmsi,
        ship_no,
        start_ts as ts,
        lag(state) over (partition by mmsi, ship_no order by start_ts) as earlier_state,
        case
            when earlier_state = 'stopped' then if(state = 'stopped', null, 'departure')
            when earlier_state is not null and state = 'stopped' then 'arrival'
            when earlier_state = 'unheard' and state = 'under_way' then 'return'
        end as kind
    from {{ ref('periods') }}
)

select partings.*
from {{ ref('partings') }} as partings
semi join edges using (mmsi, ship_no, ts, kind)
