-- One row per row that meets all the user's conditions.
select *
from {{ ref('candidates') }}
where
    true
    {% for condition in conditions %}
    -- The line break ends a comment in the user's text.
    and (
        {{ condition }}
    )
    {% endfor %}
