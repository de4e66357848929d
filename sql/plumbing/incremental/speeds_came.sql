-- One row per grown file that may have had no SOG at the last build and has one now, or the other
-- way round. The filter then judges its earlier reports otherwise.
with

grown as (
    select
        file_id,
        count(*) as n_positions,
        count(sog) as n_speeds
    from main.positions
    where file_id in (select grown_files.file_id from aisduck_work.grown_files as grown_files)
    group by file_id
),

gained as (
    select
        file_id,
        sum(if(is_added, 1, -1)) as n_positions,
        sum(if(sog is null, 0, if(is_added, 1, -1))) as n_speeds
    from aisduck_work.revisions
    group by file_id
)

select file_id
from gained
left join grown using (file_id)
where
    grown.n_positions > gained.n_positions
    and (grown.n_speeds > 0) != (grown.n_speeds > gained.n_speeds)
