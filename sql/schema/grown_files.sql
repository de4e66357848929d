-- One row per file that `update` has read on in since the last build, which empties this table.
create table aisduck_work.grown_files (
    file_id integer not null
)
