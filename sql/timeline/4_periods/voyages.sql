-- One row per voyage, as published: with how much of it the method's tracks cover.
{% from 'timeline/units.jinja' import metres %}
with

legs as (
    select
        voyage_id,
        track_id,
        lat,
        lon,
        lag(lat) over by_part as prev_lat,
        lag(lon) over by_part as prev_lon
    from {{ ref('voyage_points') }}
    window by_part as (partition by voyage_id, track_id order by ts)
),

tracked as (
    select
        voyage_id,
        sum(({{ metres('prev_lat', 'prev_lon', 'lat', 'lon') }} * 1e6)::bigint) / 1852e6
            as tracked_nm,
        count(*) - count(prev_lat) as n_tracks
    from legs
    group by voyage_id
)

select
    sailings.*,
    -- A track may hold reports of one instant that the timeline's line passes by.
    least(coalesce(tracked.tracked_nm, 0), sailings.distance_nm) as tracked_nm,
    coalesce(tracked.n_tracks, 0) as n_tracks
from {{ ref('sailings') }} as sailings
left join tracked using (voyage_id)
