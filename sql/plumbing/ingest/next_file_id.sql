-- One row: the number for a new file.
select nextval('aisduck_work.file_ids') as file_id
