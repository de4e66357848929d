-- One row per stretch that is left of the given ones, if each of the `breaks` starts a new one or,
-- if it `is_left_out`, belongs to none.
-- noqa: disable=RF02
with

marks as (
    select
        first_no as mark_no,
        false as is_left_out
    from {{ ref('stretches') }}
    union all
    select
        unnest([fix_no, fix_no + is_left_out::integer]) as mark_no,
        unnest([is_left_out, false]) as is_left_out
    from {{ ref('breaks') }}
),

pieces as (
    select
        mark_no,
        lead(mark_no) over (order by mark_no) - 1 as end_no
    from marks
    group by mark_no
    qualify not bool_or(is_left_out)
)

select stretches.* replace (mark_no as first_no, least(end_no, last_no) as last_no)
from pieces
asof inner join {{ ref('stretches') }} as stretches on pieces.mark_no >= stretches.first_no
where mark_no <= stretches.last_no
