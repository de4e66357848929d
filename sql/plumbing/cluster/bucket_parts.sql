-- One row per bucket and part of the decoded files that it reads, with the MMSIs it takes there.
-- Files are divided before the vessels' sizes are known, so the parts are uneven. The buckets cut
-- the same row of vessels evenly: each goes where its middle report falls.
with

parted as (
    select
        mmsi,
        n_positions,
        hash(mmsi) % {{ n_buckets | literal }} as part_no
    from {{ ref('vessels') }}
    where n_positions > 0
),

placed as (
    select
        mmsi,
        part_no,
        (sum(n_positions) over (order by part_no, mmsi) * 2 - n_positions)
        * {{ n_buckets | literal }} // (sum(n_positions) over () * 2) as bucket
    from parted
)

select
    bucket::integer as bucket,
    part_no::integer as part_no,
    min(mmsi) as first_mmsi,
    max(mmsi) as last_mmsi
from placed
group by all
