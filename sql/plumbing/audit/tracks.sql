-- One row per vessel with a track that is missing, there twice, or unlike its points.
{% set ends = 'start_ts, end_ts, start_lat, start_lon, end_lat, end_lon' %}
with

measured as (
    select
        track_id,
        mmsi,
        count(*) as n_points,
        min(ts) as start_ts,
        max(ts) as end_ts,
        arg_min(lat, ts) as start_lat,
        arg_min(lon, ts) as start_lon,
        arg_max(lat, ts) as end_lat,
        arg_max(lon, ts) as end_lon
    from {{ ref('track_points') }}
    group by track_id, mmsi
),

ledger as (
    {% for source, sign in [('measured', 1), (ref('tracks'), -1)] %}
    select
        mmsi,
        {{ sign }} * hash(track_id, n_points, {{ ends }})::hugeint as fingerprint
    from {{ source }}
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
)

select mmsi
from ledger
group by mmsi
having sum(fingerprint) != 0
