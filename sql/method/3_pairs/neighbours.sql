-- One row per clean report, beside its vessel's report before it (equation 1).
-- `row_no` rises by one from each of a vessel's reports to the next.
-- Times tie only under method continuity, which keeps two places at one instant.
{% from 'macros.jinja' import tie_break %}
select
    mmsi,
    row_number() over by_vessel as row_no,
    ts,
    lat,
    lon,
    sog,
    cog,
    second,
    length_bin_m,
    lag(ts) over by_vessel as prev_ts,
    lag(lat) over by_vessel as prev_lat,
    lag(lon) over by_vessel as prev_lon,
    lag(sog) over by_vessel as prev_sog,
    lag(cog) over by_vessel as prev_cog
from {{ ref('binned_positions') }}
window by_vessel as (partition by mmsi order by ts, {{ tie_break() }})
