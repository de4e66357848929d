-- One row per vessel that the search finds: those on the map, then the most heard of the others,
-- up to `most` of those.
with

track_counts as (
    select
        mmsi,
        count(*) as n_tracks
    from {{ ref('tracks') }}
    group by mmsi
),

others as (
    select vessels.mmsi
    from {{ ref('vessels') }} as vessels
    anti join shown on vessels.mmsi = shown.mmsi
    where vessels.n_positions > 0
    order by vessels.n_positions desc, vessels.mmsi asc
    limit {{ most | literal }}
),

listed as (
    select mmsi from shown
    union all
    select mmsi from others
)

select
    vessels.mmsi,
    left(coalesce(vessels.vessel_id, vessels.mmsi::varchar), {{ most_chars | literal }}) as id,
    left(coalesce(vessels.name, ''), {{ most_chars | literal }}) as name,
    vessels.ship_category,
    round(vessels.length_m, 1) as length_m,
    vessels.n_positions,
    coalesce(track_counts.n_tracks, 0) as n_tracks
from {{ ref('vessels') }} as vessels
inner join listed on vessels.mmsi = listed.mmsi
left join track_counts on vessels.mmsi = track_counts.mmsi
order by vessels.mmsi
