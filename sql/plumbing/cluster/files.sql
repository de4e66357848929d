-- One row per file, as a bucket on a worker needs it: its key stands for its file_id.
select
    parquet_files.file_key as file_id,
    files.has_sog
from main.files as files
inner join aisduck_work.parquet_files as parquet_files on files.file_id = parquet_files.file_id
