-- One row: whether there are positions, and the files are not those of the last build.
select
    coalesce(
        sum(n_positions) > 0
        and list(file_id order by file_id)
        != coalesce((select arg_max(runs.file_ids, runs.run_id) from main.runs), []),
        false
    ) as is_behind
from main.files
