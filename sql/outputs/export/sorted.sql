-- One row per exported row, in a fixed order, with each column as the file's format needs it.
select
    {{ columns | join(', ') }}
from {{ ref('exported') }} as exported
{% if batch %}
where exported.{{ keys[0] }} between {{ batch[0] | literal }} and {{ batch[1] | literal }}
{% endif %}
order by exported.{{ keys | join(', exported.') }}
