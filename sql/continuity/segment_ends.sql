-- One row per first or last report of a segment, by vessel and time.
with

ends as (
    select
        mmsi,
        row_no,
        true as starts_segment,
        n_reports = 1 as ends_segment
    from {{ ref('spans') }}
    union all
    select
        mmsi,
        row_no + n_reports - 1 as row_no,
        false as starts_segment,
        true as ends_segment
    from {{ ref('spans') }}
    where n_reports > 1
)

select
    ends.*,
    {% for column in motion %}
    motion.{{ column }},
    {% endfor %}
from {{ ref('motion') }} as motion
inner join ends on motion.mmsi = ends.mmsi and motion.row_no = ends.row_no
order by ends.mmsi, ends.row_no
