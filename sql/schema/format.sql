-- One row: the format version of this file.
create table aisduck_work.format as
select {{ format_version | literal }} as format_version
