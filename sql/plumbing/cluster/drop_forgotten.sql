-- Deletes the places of files that the database no longer holds.
delete from aisduck_work.parquet_files
where file_id not in (select files.file_id from main.files as files)
