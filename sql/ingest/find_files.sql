-- One row per loaded file that a user means by a path, a folder, a zip file or a number.
with matches as (
    select
        file_id,
        path
    from {{ ref('files') }}
    where
        path in ($given, $path)
        or starts_with(path, rtrim($path, '/') || '/')
        or starts_with(path, rtrim($path, '\') || '\')
),

numbered as (
    select
        file_id,
        path
    from {{ ref('files') }}
    where file_id::varchar = $given
),

copies as (
    select distinct
        files.file_id,
        files.path
    from aisduck_work.sightings as sightings
    inner join {{ ref('files') }} as files
        on sightings.file_id = files.file_id and sightings.content_hash = files.content_hash
    where sightings.path = $path
),

ranked as (
    select *, 1 as preference from numbered
    union all
    select *, 2 as preference from matches
    union all
    select *, 3 as preference from copies
)

select
    file_id,
    path
from ranked
qualify preference = min(preference) over ()
order by file_id
