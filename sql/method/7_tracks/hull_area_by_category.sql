-- One row per ship category, over its accepted tracks.
select
    ship_category,
    count(*) as n_tracks, -- Number of tracks
    avg(hull_area_m2) as mean_hull_area_m2 -- Mean area of their convex hulls, in square metres
from {{ ref('tracks') }}
where is_accepted
group by ship_category
