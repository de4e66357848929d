-- One row per segment: a run of reports that dead reckoning confirms, which stay or go together.
-- `batch` divides the segments into portions for Python, with each chunk whole.
-- noqa: disable=RF02
{% from 'timeline/2_judge/reckoning.jinja' import reckon %}
with

{{ reckon(ref('motion'), by_own_clock=false) }},

suspects as (
    select
        mmsi,
        chunk_no,
        series,
        row_no,
        gap_s = 0 as is_tie,
        gap_s is null or gap_s > 0.4 * earshot_s as is_silence,
        gap_s <= earshot_s and surprise > 2 as is_doubtful
    from reckoned
    where is_silence or is_doubtful or miss_m > 100
),

-- A long leg has room to hide one side of a fault whose other side shows a few reports away.
-- A report with the stamp of the one before it stands alone, so that it can be dropped.
cuts as (
    select
        mmsi,
        chunk_no,
        series,
        if(is_tie, [row_no, row_no + 1], [row_no]) as row_nos
    from suspects
    window nearby as (partition by series order by row_no range between 3 preceding and 3 following)
    qualify is_silence or bool_or(is_doubtful) over nearby
),

starts as (
    select distinct
        * exclude (row_nos),
        unnest(row_nos) as row_no
    from cuts
),

series_ends as (
    select
        series,
        max(row_no) + 1 as end_no
    from {{ ref('series_legs') }}
    group by series
)

select
    mmsi,
    chunk_no,
    series,
    row_no,
    coalesce(lead(row_no) over (partition by series order by row_no), series_ends.end_no) - row_no
        as n_reports,
    count(*) over (order by mmsi, chunk_no) // {{ batch_rows | literal }} as batch
from starts
inner join series_ends using (series)
where row_no < series_ends.end_no
