-- One row per report in a false run. Before the seam the last build decides: it saw further back.
{% from 'timeline/units.jinja' import same_report %}
select
    legs.mmsi,
    legs.fix_no
from {{ ref('ship_legs') }} as legs
semi join {{ ref('spikes') }} using (mmsi, fix_no)
inner join {{ ref('resumptions') }} as resumptions
    on legs.mmsi = resumptions.mmsi and legs.ts >= resumptions.ts
union all
select
    legs.mmsi,
    legs.fix_no
from {{ ref('ship_legs') }} as legs
inner join {{ ref('resumptions') }} as resumptions
    on legs.mmsi = resumptions.mmsi and legs.ts < resumptions.ts
inner join {{ ref('stored_exceptions') }} as exceptions on {{ same_report('legs', 'exceptions') }}
where exceptions.reason is not null
