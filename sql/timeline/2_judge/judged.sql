-- One row per judged report, with its ship or its reason to be dropped.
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
    {% for column in [
        'mmsi', 'fix_no', 'series', 'ts', 'lat', 'lon', 'sog', 'heading', 'nav_status', 'east_m_s',
        'north_m_s', 'is_derived', 'noise_m', 'slack_s', 'earshot_s', 'long_s', 'open_s',
        'delay_s', 'chunk_no'
    ] %}
    motion.{{ column }},
    {% endfor %}
    members.ship_no,
    members.reason,
    motion.row_no = members.jump_no as follows_jump
from {{ ref('motion') }} as motion
inner join members on motion.series = members.series and motion.row_no = members.member_no
