-- One row per vessel with positions that the last build did not have, or has lost since, with the
-- time from which verdicts can change: a fine fix outweighs coarse ones up to an hour before it.
with

changes as (
    select
        mmsi,
        first_ts as ts
    from {{ ref('file_vessels') }}
    where file_id not in (select unnest({{ built_files | literal }}::integer[]))
    union all
    select
        mmsi,
        ts
    from {{ ref('stored_revisions') }}
),

coarse as (
    select distinct mmsi
    from {{ ref('file_vessels') }}
    where n_coarse > 0
)

select
    mmsi,
    min(changes.ts) - to_hours(count(distinct coarse.mmsi)) as changed_ts
from changes
left join coarse using (mmsi)
group by mmsi
