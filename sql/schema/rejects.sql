-- One row per input line that could not be read.
create table rejects (
    file_id integer not null,
    line bigint not null, -- Line, row or record number in the file, from 1
    reason varchar not null, -- Why it could not be read
    raw varchar not null -- The line's text; a very long line is cut short
)
