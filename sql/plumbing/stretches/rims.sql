-- One row per report that is the first, second or last of its stretch. The first stands beside the
-- last of the stretch before it with these `keys`.
select
    * replace (
        {% for column in compared %}
        if(fix_no = first_no, lag({{ column }}) over together, prev_{{ column }})
            as prev_{{ column }},
        {% endfor %}
        false as is_brief,
        false as is_calm
    )
from {{ ref('legs') }}
where has_rim and fix_no not between third_no and last_no - 1
window together as (partition by {{ keys | join(', ') }} order by fix_no)
