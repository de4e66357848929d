-- One row per clean report, with its vessel's length bin.
select
    clean_positions.*,
    vessels.length_bin_m
from {{ ref('clean_positions') }} as clean_positions
left join {{ ref('vessels') }} as vessels on clean_positions.mmsi = vessels.mmsi
