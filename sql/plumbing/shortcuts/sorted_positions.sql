-- One row per position in a bucket, by vessel and time. Later steps read the rows in this order,
-- with windows that need no sort of their own.
{% from 'macros.jinja' import coded, tie_break %}
select
    screened.mmsi,
    screened.ts,
    screened.lat,
    screened.lon,
    screened.sog,
    screened.cog,
    screened.second,
    {{ coded('screened.reason') }} as reason,
    vessels.length_bin_m
from {{ ref('screened_positions') }} as screened
left join {{ ref('vessels') }} as vessels on screened.mmsi = vessels.mmsi
order by screened.mmsi, screened.ts, {{ tie_break() }}
