-- One row per sighting of a file that the user took out. `update` loads nothing that begins so.
create table aisduck_work.forgotten_files (
    path varchar not null,
    stat varchar,
    head blob not null,
    size_bytes bigint not null,
    content_hash varchar not null,
    is_telling boolean not null -- Whether this content marks the file under any other path too
)
