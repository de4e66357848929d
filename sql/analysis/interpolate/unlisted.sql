-- One row: how many vessels reported from inside the circle within five minutes of the time, but
-- are in no track at that time.
{% from 'method/formulas.jinja' import haversine_nm %}
select count(distinct positions.mmsi) as n_vessels
from {{ ref('positions') }} as positions
anti join {{ ref('states') }} as states on positions.mmsi = states.mmsi
where
    positions.ts between {{ at | literal }} - interval 5 minute
    and {{ at | literal }} + interval 5 minute
    and {{ haversine_nm(lat | literal, lon | literal, 'positions.lat', 'positions.lon') }}
    <= {{ radius_nm | literal }}
