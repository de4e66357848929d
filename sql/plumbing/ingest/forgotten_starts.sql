-- One row per forgotten content with which a file of this path and head may begin.
select distinct
    size_bytes,
    content_hash
from aisduck_work.forgotten_files
where
    (is_telling or path = {{ path | literal }})
    and head = array_slice(from_hex({{ head_hex | literal }}), 1, octet_length(head))
