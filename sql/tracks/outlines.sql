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

grouped as (
    select
        track_id,
        any_value(mmsi) as mmsi,
        min(ts) as start_ts,
        max(ts) as end_ts,
        count(*) as n_points,
        coalesce(sum((leg_nm * 1e9)::bigint), 0) / 1e9 as length_nm,
        avg(case when isfinite(turn) then (cos(turn) * 1e12)::bigint end) / 1e12 as mean_cosine,
        bool_or(abs(lon - prev_lon) > 180) as crosses_180,
        arg_min(cut, ts) as start_cut,
        arg_max(next_cut, ts) as end_cut,
        list_grade_up(list(ts)) as time_order,
        list(lon) as unordered_lons,
        list(lat) as unordered_lats
    from turned
    group by track_id
)

select
    * exclude (time_order, unordered_lons, unordered_lats),
    list_select(unordered_lons, time_order) as lons,
    list_select(unordered_lats, time_order) as lats
from grouped
