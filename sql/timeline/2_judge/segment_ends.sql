-- One row per first or last report of a segment, by series and time.
with

ends as (
    select
        series,
        row_no,
        true as starts_segment,
        n_reports = 1 as ends_segment
    from {{ ref('segments') }}
    union all
    select
        series,
        row_no + n_reports - 1 as row_no,
        false as starts_segment,
        true as ends_segment
    from {{ ref('segments') }}
    where n_reports > 1
)

select
    ends.*,
    {% for column in motion %}
    motion.{{ column }},
    {% endfor %}
from {{ ref('motion') }} as motion
inner join ends on motion.series = ends.series and motion.row_no = ends.row_no
where motion.series between {{ first_id | literal }} and {{ last_id | literal }}
order by ends.series, ends.row_no
