-- One row per track that is under way at the time `at_ts`, with its state then, interpolated
-- linearly. Both reports come from one track, so nothing is made up across a split.
{% from 'analysis/interpolate/linear.jinja' import between %}
{% from 'method/formulas.jinja' import seconds %}
with

-- A plain cast would drop a zone without applying it.
asked as (
    select
        case
            when regexp_matches(at_ts::varchar, ':\d\d(\.\d+)? ?[-+A-Za-z]')
                then make_timestamp(epoch_us(at_ts::timestamptz))
            else at_ts::timestamp
        end as instant
),

under_way as (
    select
        tracks.track_id,
        asked.instant
    from {{ ref('tracks') }} as tracks
    inner join asked on asked.instant between tracks.start_ts and tracks.end_ts
),

reports as (
    select
        points.*,
        under_way.instant
    from {{ ref('track_points') }} as points
    inner join under_way on points.track_id = under_way.track_id
),

neighbours as (
    select
        track_id,
        mmsi,
        instant,
        {% for name in ['ts', 'lat', 'lon', 'sog', 'cog'] %}
        arg_max_null({{ name }}, case when ts <= instant then ts end) as last_{{ name }},
        arg_min_null({{ name }}, case when ts >= instant then ts end) as next_{{ name }},
        {% endfor %}
    from reports
    group by all
),

legs as (
    select
        * rename (last_lat as lat, last_lon as lon, last_sog as sog, last_cog as cog),
        {{ seconds('last_ts', 'next_ts') }} as gap_s,
        coalesce({{ seconds('last_ts', 'instant') }} / nullif(gap_s, 0), 0) as share
    from neighbours
)

select
    track_id,
    mmsi,
    instant as ts,
    {% for name in ['lat', 'lon', 'sog', 'cog'] %}
    {{ between(name) }} as {{ name }},
    {% endfor %}
    gap_s
from legs
