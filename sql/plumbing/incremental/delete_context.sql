-- Deletes the rows before each vessel's `restart`, which were read only to judge those after it.
delete from {{ ref('rows') }} as doomed
using {{ ref('restarts') }} as restarts
where doomed.mmsi = restarts.mmsi and doomed.ts < restarts.{{ restart }}
