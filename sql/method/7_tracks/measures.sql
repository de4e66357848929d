-- One row per track, with its size and extent, why it starts and ends, and its fixes in no order.
-- The length is summed in whole nanomiles, so that it does not depend on the order of addition.
{% from 'method/formulas.jinja' import haversine_nm %}
select
    track_id,
    min(mmsi) as mmsi,
    min(ts) as start_ts,
    max(ts) as end_ts,
    count(*) as n_points,
    coalesce(sum(({{ haversine_nm('prev_lat', 'prev_lon', 'lat', 'lon') }} * 1e9)::bigint), 0)
    / 1e9 as length_nm,
    bool_or(abs(lon - prev_lon) > 180) as crosses_180,
    -- A track that goes north, south, east or west on every leg is at no place twice.
    abs(sum(sign(lat - prev_lat))) = count(*) - 1
    or abs(sum(sign(lon - prev_lon))) = count(*) - 1 as never_returns,
    min(lat) as south,
    max(lat) as north,
    coalesce(arg_min_null(cut, ts)::varchar, 'first_report') as start_reason,
    coalesce(arg_max_null(next_cut, ts)::varchar, 'last_report') as end_reason,
    list({ 'ts': ts, 'x': lon, 'y': lat }) as fixes
from {{ ref('track_legs') }}
group by track_id
