-- One row per vessel whose timeline has a hole or an overlap, or is unlike its stops or voyages.
{% set same = 'mmsi, ship_no, start_ts, end_ts' %}
with

broken as (
    select mmsi
    from {{ ref('timeline') }}
    window by_ship as (partition by mmsi, ship_no order by start_ts)
    qualify end_ts <= start_ts or start_ts != lag(end_ts) over by_ship
),

spans as (
    select
        mmsi,
        ship_no,
        min(start_ts) as start_ts,
        max(end_ts) as end_ts
    from {{ ref('timeline') }}
    where coalesce(stop_id, voyage_id) is not null
    group by mmsi, ship_no, stop_id, voyage_id
),

ledger as (
    {% for source, sign in [('spans', 1), (ref('stops'), -1), (ref('voyages'), -1)] %}
    select
        mmsi,
        {{ sign }} * hash({{ same }})::hugeint as fingerprint
    from {{ source }}
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
)

select mmsi from broken
union
select mmsi
from ledger
group by mmsi
having sum(fingerprint) != 0
