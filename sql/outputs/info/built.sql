-- One row: the typical track, and the number of stops and voyages.
with

sizes as (
    select
        n_points,
        sum(count(*)) over (order by n_points) as n_up_to_here,
        sum(count(*)) over () as n_tracks
    from main.tracks
    group by n_points
)

select
    (select round(avg(tracks.length_nm), 6) from main.tracks) as mean_length_nm,
    -- The median, from counts: the built-in one would hold every track in memory.
    (
        min(n_points) filter (where 2 * n_up_to_here >= n_tracks)
        + min(n_points) filter (where 2 * n_up_to_here > n_tracks)
    ) / 2 as median_points,
    (select count(*) from main.stops) as stops,
    (select count(*) from main.voyages) as voyages
from sizes
