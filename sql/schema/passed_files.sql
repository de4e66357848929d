-- One row per file or zip member that `update` need not open while it stays as it is, where
-- sightings does not tell so.
create table aisduck_work.passed_files (
    path varchar not null,
    stat varchar not null,
    options varchar not null, -- The reading options that it was tried with, as JSON
    status varchar not null, -- skipped, failed, forgotten, waiting (for a line's end) or unpacked
    message varchar
)
