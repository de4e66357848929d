-- One row per file in the timeline, with what the judge learnt of its source and allowed for.
with

by_step as (
    select
        file_id,
        stamp_s,
        sum(n_reports) as n_reports,
        sum(if(reason = 'stale_position', n_reports, 0)) as n_stale
    from {{ ref('judge_tally') }}
    group by file_id, stamp_s
),

-- Stamps that are rounded to a long step are rounded to the shorter ones too.
shares as (
    select
        *,
        sum(n_reports) over (partition by file_id order by stamp_s desc)
        / sum(n_reports) over (partition by file_id) as share,
        if(share >= 0.9, nullif(stamp_s, 0), null)::integer as step_s
    from by_step
)

select
    file_id,
    max(step_s) as stamp_step_s, -- The seconds that its stamps are multiples of; NULL if under 60
    sum(n_stale)::bigint as n_stale -- Reports that repeat an old position under a new stamp
from shares
group by file_id
