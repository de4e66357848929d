-- One row per recent position that the last build saw.
(
    select *
    from {{ ref('recent_positions') }}
    where file_id in (select unnest({{ built_files | literal }}::integer[]))
    union all
    select * exclude (is_added)
    from {{ ref('stored_revisions') }}
    where not is_added
)
{% if has_revisions %}
except all
select * exclude (is_added)
from {{ ref('stored_revisions') }}
where is_added
{% endif %}
