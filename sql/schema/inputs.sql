-- One row per file, folder or glob that was named to a load, and in which `update` looks again.
create table aisduck_work.inputs (
    path varchar not null, -- Absolute, with its links left as they are
    kind varchar not null, -- file, folder, glob, or ignored for a folder that was forgotten
    options varchar not null -- The reading options for its new files, as JSON
)
