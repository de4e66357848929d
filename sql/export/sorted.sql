-- One row per exported row, in a fixed order, with each column as the file's format needs it.
select
    {% for name, expression in columns.items() %}
    {{ expression }} as {{ name | identifier }},
    {% endfor %}
from {{ ref('exported') }} as exported
order by exported.{{ keys | join(', exported.') }}
