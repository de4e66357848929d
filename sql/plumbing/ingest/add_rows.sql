-- One row per row of a batch that the reader gave.
insert into {{ table }} by name
select
    *,
    {{ file_id | literal }} as file_id
from incoming
