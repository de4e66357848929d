-- One row per sighting that has this path, or whose content starts as this one does.
select
    files.file_id,
    files.path as file_path,
    files.options,
    sightings.content_hash = files.content_hash as is_whole,
    sightings.path,
    sightings.stat,
    sightings.head,
    sightings.size_bytes,
    sightings.content_hash
from aisduck_work.sightings as sightings
inner join {{ ref('files') }} as files on sightings.file_id = files.file_id
where
    sightings.path = $path
    or (
        octet_length($head::blob) > 0
        and array_slice(sightings.head, 1, octet_length($head::blob))
        = array_slice($head::blob, 1, octet_length(sightings.head))
    )
order by files.file_id, sightings.size_bytes, sightings.path
