-- One row per stop, as published.
select
    periods.stop_id,
    periods.mmsi,
    periods.start_ts,
    periods.end_ts,
    periods.duration_s,
    stays.lat,
    stays.lon,
    stays.radius_m,
    described.n_reports,
    periods.ship_no,
    stays.kind,
    periods.unheard_s
from {{ ref('periods') }} as periods
inner join {{ ref('described') }} as described on periods.period_id = described.period_id
inner join {{ ref('stays') }} as stays
    on
        periods.mmsi = stays.mmsi and periods.ship_no = stays.ship_no
        and periods.stay_no = stays.from_no
