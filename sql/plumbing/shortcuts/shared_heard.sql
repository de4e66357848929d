-- As timeline/1_reports/heard.sql, from the rows that are sorted for the method too.
select
    * exclude (length_bin_m) replace (
        case
            when reason != 'too_slow' and reason != 'too_fast' and reason != 'no_speed' then reason
        end as reason
    )
from {{ ref('sorted_positions') }}
