-- One row per row that meets all the user's conditions. A line break ends each, and so any
-- comment in it.
select *
from {{ ref('candidates') }}
{% if conditions %}
where ({{ conditions | join('\n) and (') ~ '\n' }})
{% endif %}
