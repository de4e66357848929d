-- One row per report left once the segments of one report are dropped. A segment joins the one
-- before it if the leg between them passes the tests. A merged track ends where its last
-- segment ends, so one lag decides every join.
{% from 'macros.jinja' import failed_tests, metric %}
with

neighbours as (
    select
        mmsi,
        ts,
        lat,
        lon,
        sog,
        cog,
        length_bin_m,
        starts_segment,
        cut,
        next_cut,
        starts_segment and coalesce(lag(mmsi) over by_vessel = mmsi, false) as may_rejoin,
        lag(ts) over by_vessel as prev_ts,
        lag(lat) over by_vessel as prev_lat,
        lag(lon) over by_vessel as prev_lon,
        lag(sog) over by_vessel as prev_sog,
        lag(cog) over by_vessel as prev_cog
    from {{ ref('cuts') }}
    where not ({{ drops_lone_reports | literal }} and starts_segment and ends_segment)
    window by_vessel as ({{ in_vessel_order }})
),

measured as (
    select
        *,
        case when may_rejoin then {{ metric('gap_s') }} end as gap_s,
        case when may_rejoin then {{ metric('distance_nm') }} end as distance_nm
    from neighbours
),

bridged as (
    select
        *,
        {% for name in ['speed_change_kn', 'turn_rate_deg_s', 'speed_deviation_kn', 'speed_kn'] %}
        case when may_rejoin then {{ metric(name, 'gap_s', 'distance_nm') }} end as {{ name }},
        {% endfor %}
    from measured
)

select
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog,
    case
        when may_rejoin then {{ failed_tests(limits, rejoin_metrics) }} > 0
        else starts_segment
    end as starts_track,
    cut,
    next_cut
from bridged
