-- One row per period whose time is counted, of those that meet the user's conditions.
{% from 'outputs/filters/terms.jinja' import is_of_type, overlaps %}
select *
from {{ ref('chosen') }}
where
    state in {{ grid.state | literal }}
    and {{ is_of_type(grid) }}
    and {{ overlaps(grid, 'start_ts', 'end_ts') }}
