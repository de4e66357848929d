-- One row per track, with its vertices in time order and all that needs no geometry library.
-- Sums are of whole numbers, so that they do not depend on the order of addition.
{% from 'macros.jinja' import haversine_nm, wrapped %}
with

neighbours as (
    select
        *,
        case when not starts_track then lag(lat) over () end as prev_lat,
        case when not starts_track then lag(lon) over () end as prev_lon
    from {{ ref('points') }}
    {% if n_slices > 1 %}
    where hash(track_id) % {{ n_slices }} = {{ slice }}
    {% endif %}
),

-- A leg of no length has no direction. Infinity marks a track's start, so that no direction
-- is carried over from the track before.
directed as (
    select
        *,
        {{ haversine_nm('prev_lat', 'prev_lon', 'lat', 'lon') }} as leg_nm,
        case
            when starts_track then 'infinity'::double
            when lat != prev_lat or lon != prev_lon
                then atan2(
                    {{ wrapped('lon - prev_lon') }} * cos(radians(lat + prev_lat) / 2),
                    lat - prev_lat
                )
        end as direction
    from neighbours
),

carried as (
    select
        *,
        last_value(direction ignore nulls) over so_far as latest_direction
    from directed
    window so_far as ({{ in_vessel_order }} rows unbounded preceding)
),

turned as (
    select
        *,
        direction - lag(latest_direction) over () as turn
    from carried
),

-- One thread aggregates rows in their order, which spares a sort of every list. DuckDB does not
-- promise that, so the last step makes sure.
grouped as (
    select
        track_id,
        first(mmsi) as mmsi,
        min(ts) as start_ts,
        max(ts) as end_ts,
        first(ts) = start_ts and last(ts) = end_ts as is_in_order,
        count(*) as n_points,
        coalesce(sum((leg_nm * 1e9)::bigint), 0) / 1e9 as length_nm,
        avg(case when isfinite(turn) then (cos(turn) * 1e12)::bigint end) / 1e12 as mean_cosine,
        bool_or(abs(lon - prev_lon) > 180) as crosses_180,
        min(lat) as south,
        max(lat) as north,
        min(lon) as least_lon,
        max(lon) as greatest_lon,
        stddev_pop(lat) as lat_std_deg,
        stddev_pop(lon) as lon_std,
        first(cut) as start_cut,
        last(next_cut) as end_cut,
        list({ 'x': lon, 'y': lat }) as vertices
    from turned
    group by track_id
),

-- Across 180°, longitudes are counted from 0 to 360.
unwrapped as (
    select
        *,
        case
            when crosses_180 then list_transform(vertices, lambda v: (v.x + 360) % 360)
        end as even_lons
    from grouped
    where case when is_in_order then true else error('a track''s reports are out of order') end
)

select
    * exclude (is_in_order, even_lons, least_lon, greatest_lon, lon_std),
    case when crosses_180 then list_min(even_lons) else least_lon end as west,
    case when crosses_180 then list_max(even_lons) else greatest_lon end as east,
    case when crosses_180 then list_stddev_pop(even_lons) else lon_std end as lon_std_deg
from unwrapped
