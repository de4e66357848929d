-- One row per clean report of the vessels on a map, in a track or dropped, in time order.
-- A vessel that is drawn only in part keeps to the same period here.
{% from 'outputs/filters/terms.jinja' import during %}
with

clean as (
    {% for source in ['stored_track_points', 'whole_outliers'] %}
    select
        mmsi,
        ts,
        lat,
        lon
    from {{ ref(source) }}
    where {{ during(filters, 'ts') }}
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

sampling as (
    select coalesce(bool_or(n_drawn < n_points), false) as is_sampled from {{ ref('periods') }}
)

select
    clean.mmsi,
    vessels.ship_category,
    vessels.length_bin_m,
    clean.lat,
    clean.lon
from clean
cross join sampling
inner join {{ ref('vessels') }} as vessels on clean.mmsi = vessels.mmsi
left join {{ ref('periods') }} as periods on clean.mmsi = periods.mmsi
where
    clean.ts between periods.start_ts and periods.end_ts
    or not (sampling.is_sampled or {{ is_framed | literal }})
order by clean.mmsi, clean.ts, clean.lat, clean.lon
