-- Adds one row to runs.
insert into main.runs by name
select
    (select coalesce(max(runs.run_id), 0) + 1 from main.runs) as run_id,
    {{ finished_at | literal }} as finished_at,
    {{ settings.method | literal }} as method,
    {{ settings.to_json() | literal }} as settings,
    (select coalesce(list(files.file_id order by files.file_id), []) from main.files) as file_ids,
    map({{ count_names | literal }}, {{ count_values | literal }}) as counts,
    {{ is_incremental | literal }} as is_incremental,
    {{ aisduck_version | literal }} as aisduck_version,
    {{ duckdb_version | literal }} as duckdb_version,
    {{ fitted_run_id | literal }} as fitted_run_id
