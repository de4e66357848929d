-- One row: the reason for most of a file's rejects, and the first line that has it.
select
    reason,
    min(line) as first_line,
    arg_min(raw, line) as first_raw
from {{ ref('rejects') }}
where file_id = {{ file_id | literal }}
group by reason
order by count(*) desc, reason asc
limit 1
