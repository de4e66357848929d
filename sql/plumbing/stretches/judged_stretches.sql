-- One row per stretch that is of one series and has one verdict.
-- noqa: disable=RF02
with

stretches as (
    select distinct * exclude (block_no, third_no, has_rim)
    from {{ ref('series_blocks') }}
),

starts as (
    select
        series,
        first_no - series_shift as row_no
    from stretches
    union
    select
        series,
        row_no
    from {{ ref('verdicts') }}
)

select
    stretches.* replace (
        starts.row_no + series_shift as first_no,
        least(last_no, verdicts.row_no + verdicts.n_reports - 1 + series_shift) as last_no
    ),
    verdicts.ship_no,
    verdicts.reason,
    if(verdicts.follows_jump, verdicts.row_no + series_shift, 0) as jump_no
from starts
asof inner join stretches
    on starts.series = stretches.series and starts.row_no >= stretches.first_no - series_shift
asof inner join {{ ref('verdicts') }} as verdicts
    on starts.series = verdicts.series and starts.row_no >= verdicts.row_no
