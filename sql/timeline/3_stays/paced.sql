-- One row per believed report, with its speed: its SOG, or else that from its positions.
select
    believed.*,
    coalesce(believed.sog, paces.speed_kn) as speed_kn
from {{ ref('believed') }} as believed
left join {{ ref('paces') }} as paces using (mmsi, ship_no, row_no)
