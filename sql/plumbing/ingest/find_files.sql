-- One row per loaded file that a user means: by its number, else by its path or the folder or
-- zip file that holds it, else by the path of a copy.
with copies as (
    select content_hash
    from aisduck_work.sightings
    where path = {{ path | literal }}
),

ranked as (
    select
        file_id,
        path,
        case
            when file_id::varchar = {{ given | literal }} then 1
            when path in ({{ given | literal }}, {{ path | literal }}) then 2
            when starts_with(path, {{ folder | literal }}) then 2
            when starts_with(path, {{ archive | literal }}) then 2
            when content_hash in (select copies.content_hash from copies) then 3
        end as preference
    from {{ ref('files') }}
)

select
    file_id,
    path,
    preference = 3 as is_copy
from ranked
qualify preference = min(preference) over ()
order by file_id
