-- One row per position, with no speed for the filter to judge it by. The timeline takes any.
select
    *,
    null::double as filter_speed_kn
from {{ ref('marked_positions') }}
