-- One row per report of a wanted vessel that the method dropped, in the order of a fixed sample.
{% from 'outputs/filters/terms.jinja' import during, inside %}
{% from 'outputs/report/terms.jinja' import is_wanted %}
select
    mmsi,
    round(lat, 5) as lat,
    round(lon, 5) as lon,
    epoch(ts) as time_s,
    reason
from {{ ref('outliers') }}
where
    {{ is_wanted('mmsi', ref('wanted_vessels')) }}
    and {{ during(filters, 'ts') }}
    and {{ inside(filters, 'lat', 'lon') }}
order by hash(mmsi, ts), mmsi, ts, lat, lon
