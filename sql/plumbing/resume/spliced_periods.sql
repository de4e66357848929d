-- One row per period from the seam on, numbered on from those that are kept. A stop that ends at
-- the seam comes too, though only its end is right: the report there is its own.
{% from 'macros.jinja' import vessel_serial %}
with

numbered as (
    select
        periods.*,
        resumptions.n_periods + count(if(periods.start_ts >= resumptions.ts, 1, null))
            over by_vessel as period_no,
        resumptions.n_stops + count(if(periods.start_ts >= resumptions.ts, periods.stop_id, null))
            over by_vessel as stop_no
    from {{ ref('periods') }} as periods
    inner join {{ ref('resumptions') }} as resumptions on periods.mmsi = resumptions.mmsi
    where
        periods.start_ts >= resumptions.ts
        or (periods.end_ts = resumptions.ts and periods.state = 'stopped')
    window by_vessel as (partition by periods.mmsi order by periods.start_ts, periods.ship_no)
)

select
    * exclude (period_id, stop_id, period_no, stop_no),
    {{ vessel_serial('period_no') }} as period_id,
    case when state = 'stopped' then {{ vessel_serial('stop_no') }} end as stop_id
from numbered
