-- One row per position that a file has gained or lost since the last build. One that came and went
-- in that time has none.
create or replace temporary table net_revisions as
with changes as (
    select * from aisduck_work.revisions
    where file_id = {{ file_id | literal }}
    union all by name
    select
        *,
        true as is_added
    from gained_positions
    union all by name
    select
        *,
        false as is_added
    from lost_positions
),

netted as (
    select
        * exclude (is_added),
        sum(if(is_added, 1, -1))::bigint as n_added
    from changes
    group by all
),

repeated as (
    select
        *,
        unnest(range(abs(n_added))) as copy_no
    from netted
)

select
    * exclude (n_added, copy_no),
    n_added > 0 as is_added
from repeated
