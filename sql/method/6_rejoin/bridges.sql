-- One row per segment that could join the one before it (section 6.3): its first report, beside
-- the last report of that one. Segments of a single report are passed over.
-- A merged track ends where its last segment ends, so one lag finds every bridge.
with

kept as (
    select
        mmsi,
        row_no,
        lag(row_no + n_reports - 1) over (partition by mmsi order by row_no) as prev_row_no
    from {{ ref('spans') }}
    where n_reports > 1
)

select
    kept.mmsi,
    kept.row_no,
    later.length_bin_m,
    {% for column in ['ts', 'lat', 'lon', 'sog', 'cog'] %}
    later.{{ column }},
    earlier.{{ column }} as prev_{{ column }},
    {% endfor %}
from kept
inner join {{ ref('legs') }} as earlier
    on kept.mmsi = earlier.mmsi and kept.prev_row_no = earlier.row_no
inner join {{ ref('legs') }} as later on kept.mmsi = later.mmsi and kept.row_no = later.row_no
