-- One row per believed report, but for the first of a ship that was heard before: the leg that ends
-- there belongs to the sitting before.
select believed.*
from {{ ref('believed') }} as believed
inner join {{ ref('resumptions') }} as resumptions on believed.mmsi = resumptions.mmsi
where believed.row_no > 1 or believed.ship_no is distinct from resumptions.ship_no
