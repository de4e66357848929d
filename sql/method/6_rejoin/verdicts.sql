-- One row per segment, with the number of its track or its reason to be dropped (section 6.3).
-- `tested_bridges` is bridges.sql, measured by 3_pairs/legs.sql and judged by
-- 5_split/five_tests.sql as any leg is. A segment joins the one before it if its bridge passes.
with

rejoins as (
    select
        mmsi,
        row_no
    from {{ ref('tested_bridges') }}
    where
        true
        {% for test in rejoin_tests %}
        and not cut_{{ test }}
        {% endfor %}
),

judged as (
    select
        spans.*,
        case when spans.n_reports < {{ fewest_reports | literal }} then 'lone_report' end as reason,
        spans.n_reports >= {{ fewest_reports | literal }} and rejoins.row_no is null as starts_track
    from {{ ref('spans') }} as spans
    left join rejoins on spans.mmsi = rejoins.mmsi and spans.row_no = rejoins.row_no
)

select
    *,
    count(case when starts_track then 1 end) over (partition by mmsi order by row_no) as track_no
from judged
