-- One row per judged report, with its ship or its reason to be dropped.
{% from 'timeline/2_judge/columns.jinja' import judged %}
with

members as (
    select
        series,
        unnest(range(row_no, row_no + n_reports)) as member_no,
        if(follows_jump, row_no, 0) as jump_no,
        ship_no,
        reason
    from {{ ref('verdicts') }}
)

select
    {% for column in judged %}
    motion.{{ column }},
    {% endfor %}
    members.ship_no,
    members.reason,
    motion.row_no = members.jump_no as follows_jump
from {{ ref('motion') }} as motion
inner join members on motion.series = members.series and motion.row_no = members.member_no
