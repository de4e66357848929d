-- One row per report of one share of the tracks, in the same order.
select *
from {{ ref('points') }}
where hash(track_id) % {{ n_slices | literal }} = {{ slice | literal }}
