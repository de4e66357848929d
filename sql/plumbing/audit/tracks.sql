-- One row per vessel with a track that is missing, there twice, or unlike its points.
with

measured as (
    select
        track_id,
        mmsi,
        count(*) as n_points,
        min(ts) as start_ts,
        max(ts) as end_ts,
        arg_min(hash(lat, lon), ts) as start_place,
        arg_max(hash(lat, lon), ts) as end_place
    from {{ ref('track_points') }}
    group by track_id, mmsi
),

stored as (
    select
        *,
        hash(start_lat, start_lon) as start_place,
        hash(end_lat, end_lon) as end_place
    from {{ ref('tracks') }}
),

ledger as (
    {% for source, sign in [('measured', 1), ('stored', -1)] %}
    select
        mmsi,
        {{ sign }} * hash(track_id, n_points, start_ts, end_ts, start_place, end_place)::hugeint
            as fingerprint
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
