-- One row per file, as a bucket on a worker needs it: with the key of its folder.
select
    files.file_id,
    parquet_files.file_key,
    files.has_sog
from main.files as files
inner join aisduck_work.parquet_files as parquet_files on files.file_id = parquet_files.file_id
