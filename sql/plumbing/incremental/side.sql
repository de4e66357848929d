-- One row per row of a table that an update keeps, or with `is_redone` that it makes again.
-- `redone` is the condition on `own` and on `since`, which has one row per vessel.
select own.*
from ({{ rows }}) as own
{{ 'semi' if is_redone else 'anti' }} join {{ ref('since') }} as since
    on own.mmsi = since.mmsi and {{ redone }}
