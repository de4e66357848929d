-- One row per report left once the segments of one report are dropped. A segment joins the one
-- before it if the leg between them passes the tests. A merged track ends where its last
-- segment ends, so one lag decides every join.
{% from 'macros.jinja' import metric, out_of_range %}
with

neighbours as (
    select
        *,
        lag(mmsi) over by_vessel as prev_mmsi,
        lag(ts) over by_vessel as prev_ts,
        lag(lat) over by_vessel as prev_lat,
        lag(lon) over by_vessel as prev_lon,
        lag(sog) over by_vessel as prev_sog,
        lag(cog) over by_vessel as prev_cog
    from {{ ref('cuts') }}
    {% if drops_lone_reports %}
    where not (starts_segment and ends_segment)
    {% endif %}
    window by_vessel as ({{ in_vessel_order }})
)

select
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog,
    case
        when not starts_segment then false
        when prev_mmsi is null or prev_mmsi != mmsi then true
        {% for name in rejoin_metrics %}
        when {{ out_of_range(limits, name, metric(name)) }} then true
        {% endfor %}
        else false
    end as starts_track,
    cut,
    next_cut
from neighbours
