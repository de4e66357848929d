-- One row per sighting that has this path, or whose content starts as this one does.
with wanted as (
    select
        {{ path | literal }} as path,
        from_hex({{ head_hex | literal }}) as head
)

select
    loaded.file_id,
    loaded.path as file_path,
    loaded.options,
    seen.content_hash = loaded.content_hash as is_whole,
    loaded.n_lines > loaded.n_skipped_lines as has_rows,
    seen.path,
    seen.stat,
    seen.head,
    seen.size_bytes,
    seen.content_hash
from aisduck_work.sightings as seen
inner join {{ ref('files') }} as loaded on seen.file_id = loaded.file_id
cross join wanted
where
    seen.path = wanted.path
    or (
        octet_length(wanted.head) > 0
        and array_slice(seen.head, 1, octet_length(wanted.head))
        = array_slice(wanted.head, 1, octet_length(seen.head))
    )
order by loaded.file_id, seen.size_bytes, seen.path
