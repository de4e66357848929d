-- One row: a path under which a loaded file's content was met.
insert into aisduck_work.sightings by name
select
    {{ file_id | literal }} as file_id,
    {{ path | literal }} as path,
    {{ stat | literal }} as stat,
    from_hex({{ head_hex | literal }}) as head,
    {{ size_bytes | literal }} as size_bytes,
    {{ content_hash | literal }} as content_hash
