-- One row per position of a file that the stored timeline was built from.
select *
from {{ ref('positions') }}
where file_id in (select tally.file_id from {{ ref('judge_tally') }} as tally)
