-- One row per loaded file, up to `most`. Folders are left off: the report may be mailed.
select
    left(parse_filename(path), 120) as name,
    format,
    n_lines,
    n_positions,
    n_rejects,
    left(array_to_string(notes, ' '), 500) as notes
from {{ ref('files') }}
order by name, content_hash
limit {{ most | literal }}
