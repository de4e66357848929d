-- One row per sighting of a file that is being taken out.
insert into aisduck_work.forgotten_files by name
select
    seen.path,
    seen.stat,
    seen.head,
    seen.size_bytes,
    seen.content_hash,
    -- A header with no rows is the start of every file of its kind.
    seen.content_hash = loaded.content_hash
    and loaded.n_lines > loaded.n_skipped_lines as is_telling
from aisduck_work.sightings as seen
inner join {{ ref('files') }} as loaded on seen.file_id = loaded.file_id
where
    seen.file_id = {{ file_id | literal }}
    -- Nor was another file a copy, that had no more than the same first line.
    and (
        seen.path = loaded.path
        or seen.content_hash = loaded.content_hash
        or len(string_split(seen.head::varchar, '\x0A')) > 2
    )
