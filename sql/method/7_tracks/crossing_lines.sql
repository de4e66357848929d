-- One row per track that crosses 180°, with its line cut there into parts, so that no map draws
-- it round the globe. The input needs track_id, lon, lat and ts.
{% from 'macros.jinja' import line %}
{% from 'method/formulas.jinja' import wrapped %}
with

crossing as (
    select track_id from {{ ref('track_legs') }}
    where abs(lon - prev_lon) > 180
),

neighbours as (
    select
        track_id,
        ts,
        lon,
        lat,
        lag(lon) over by_track as prev_lon,
        lag(lat) over by_track as prev_lat,
        coalesce(abs(lon - prev_lon) > 180, false) as crosses
    from {{ ref('points') }}
    where track_id in (select crossing.track_id from crossing)
    window by_track as (partition by track_id order by ts)
),

parted as (
    select
        *,
        sum(crosses::integer) over (partition by track_id order by ts) as part,
        180.0::double * sign(prev_lon) as exit_lon,
        prev_lat + (lat - prev_lat) * coalesce(
            (exit_lon - prev_lon) / nullif({{ wrapped('lon - prev_lon') }}, 0), 0
        ) as edge_lat
    from neighbours
),

vertices as (
    select
        track_id,
        unnest(case
            when crosses
                then [
                    { 'part': part - 1, 'place': (ts, 0), 'lon': exit_lon, 'lat': edge_lat },
                    { 'part': part, 'place': (ts, 0), 'lon': -exit_lon, 'lat': edge_lat },
                    { 'part': part, 'place': (ts, 1), 'lon': lon, 'lat': lat }
                ]
            else [{ 'part': part, 'place': (ts, 1), 'lon': lon, 'lat': lat }]
        end) as vertex
    from parted
),

parts as (
    select
        track_id,
        vertex.part,
        list(vertex.lon order by vertex.place) as lons,
        list(vertex.lat order by vertex.place) as lats
    from vertices
    group by all
)

select
    track_id,
    st_collect(list({{ line('lons', 'lats') }} order by part)) as geom
from parts
group by track_id
