-- One row per vessel position report, as received. The rows lie in Parquet files.
select positions.* replace (parquet_files.file_id as file_id)
from ({{ parquet }}) as positions
inner join {{ ref('parquet_files') }} as parquet_files
    on positions.file_id = parquet_files.file_key
