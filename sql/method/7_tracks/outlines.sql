-- One row per track, with its vertices in time order and all that needs no geometry library.
-- Sums are of whole numbers, so that they do not depend on the order of addition.
{% from 'macros.jinja' import haversine_nm, in_order, wrapped %}
with

neighbours as not materialized (
    select
        *,
        case when not starts_track then lag(lat) over by_track end as prev_lat,
        case when not starts_track then lag(lon) over by_track end as prev_lon
    from {{ ref('points') }}
    {% if n_slices > 1 %}
    where hash(track_id) % {{ n_slices }} = {{ slice }}
    {% endif %}
    window by_track as ({{ presorted('partition by track_id order by ts') }})
),

-- A leg of no length has no direction.
directed as (
    select
        track_id,
        ts,
        atan2({{ wrapped('lon - prev_lon') }} * cos(radians(lat + prev_lat) / 2), lat - prev_lat)
            as direction
    from neighbours
    where lat != prev_lat or lon != prev_lon
),

turned as (
    select
        track_id,
        if(lag(track_id) over by_track = track_id, direction - lag(direction) over by_track, null)
            as turn
    from directed
    window by_track as ({{ presorted('partition by track_id order by ts') }})
),

turns as (
    select
        track_id,
        avg((cos(turn) * 1e12)::bigint) / 1e12 as mean_cosine
    from turned
    group by track_id
),

grouped as (
    select
        track_id,
        min(mmsi) as mmsi,
        min(ts) as start_ts,
        max(ts) as end_ts,
        count(*) as n_points,
        coalesce(sum(({{ haversine_nm('prev_lat', 'prev_lon', 'lat', 'lon') }} * 1e9)::bigint), 0)
        / 1e9 as length_nm,
        bool_or(abs(lon - prev_lon) > 180) as crosses_180,
        min(lat) as south,
        max(lat) as north,
        arg_min(cut, ts) as start_cut,
        arg_max(next_cut, ts) as end_cut,
        list({ 'ts': ts, 'x': lon, 'y': lat }) as fixes
    from neighbours
    group by track_id
),

ordered as (
    select
        * exclude (fixes),
        list_transform({{ in_order('fixes', 'ts') }}, lambda f: { 'x': f.x, 'y': f.y }) as vertices
    from grouped
),

-- Across 180°, longitudes are counted from 0 to 360.
unwrapped as (
    select
        *,
        list_transform(vertices, lambda v: if(crosses_180, (v.x + 360) % 360, v.x)) as even_lons,
        list_stddev_pop(list_transform(vertices, lambda v: v.y)) as lat_std_deg
    from ordered
)

select
    unwrapped.* exclude (even_lons), -- noqa: RF02
    turns.mean_cosine,
    list_min(unwrapped.even_lons) as west,
    list_max(unwrapped.even_lons) as east,
    list_stddev_pop(unwrapped.even_lons) as lon_std_deg
from unwrapped
left join turns on unwrapped.track_id = turns.track_id
