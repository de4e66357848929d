-- One row per path and state on disk that has been dealt with, and what became of it.
select
    seen.path,
    seen.stat,
    loaded.options,
    case
        when seen.content_hash != loaded.content_hash then 'start'
        when seen.path != loaded.path then 'copy'
        else 'loaded'
    end as status,
    null::varchar as message
from aisduck_work.sightings as seen
inner join {{ ref('files') }} as loaded on seen.file_id = loaded.file_id
where seen.stat is not null
{% if has_inputs %}
union all
select
    path,
    stat,
    options,
    status,
    message
from aisduck_work.passed_files
union all
select
    path,
    stat,
    '{}' as options,
    'forgotten' as status,
    null as message
from aisduck_work.forgotten_files
where stat is not null
{% endif %}
