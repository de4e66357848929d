-- One row per path and content under which a loaded file has been met: copies, earlier lengths.
create table aisduck_work.sightings (
    file_id integer not null,
    path varchar not null,
    stat varchar, -- Size and modification time on disk, to skip an unchanged file unread
    head blob not null, -- The first bytes of the content, to find candidates for a match
    size_bytes bigint not null,
    content_hash varchar not null
)
