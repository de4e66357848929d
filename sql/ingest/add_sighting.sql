-- One row: a path under which a loaded file's content was met.
insert into aisduck_work.sightings (file_id, path, stat, head, size_bytes, content_hash)
values ($file_id, $path, $stat, $head, $size_bytes, $content_hash)
