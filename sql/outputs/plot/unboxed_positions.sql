-- One row per position in the period, in the box or not, of a vessel that has one in the box.
{% from 'outputs/filters/terms.jinja' import during %}
select *
from {{ ref('whole_positions') }}
where
    {{ during(filters, 'ts') }}
    and mmsi in (
        select vessels.mmsi from {{ ref('vessels') }} as vessels
        where vessels.n_positions > 0
    )
