-- One row per track, with its line, its spread and its average complexity.
with

-- Equation 6, as the mean over the angles. Whole numbers add up alike in any order.
complexities as (
    select
        track_id,
        avg((cos(turn) * 1e12)::bigint) / 1e12 as mean_cosine
    from {{ ref('turns') }}
    group by track_id
),

-- Across 180°, longitudes are counted from 0 to 360.
unwrapped as (
    select
        *,
        list_transform(vertices, lambda v: if(crosses_180, (v.x + 360) % 360, v.x)) as even_lons,
        list_stddev_pop(list_transform(vertices, lambda v: v.y)) as lat_std_deg
    from {{ ref('lines') }}
)

select
    unwrapped.* exclude (even_lons), -- noqa: RF02
    complexities.mean_cosine,
    list_min(unwrapped.even_lons) as west,
    list_max(unwrapped.even_lons) as east,
    list_stddev_pop(unwrapped.even_lons) as lon_std_deg
from unwrapped
left join complexities on unwrapped.track_id = complexities.track_id
