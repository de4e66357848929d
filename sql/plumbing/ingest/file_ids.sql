-- One number per file ever loaded. None is used twice, so that a build can tell what changed.
create sequence if not exists aisduck_work.file_ids
