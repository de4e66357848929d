-- One row per stored position in the draw.
select positions.*
from {{ ref('positions') }} as positions
inner join {{ ref('drawn_vessels') }} as drawn on positions.mmsi = drawn.mmsi
where positions.ts <= drawn.until_ts
