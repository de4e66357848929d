-- One row per segment, with the number of its track or its reason to be dropped.
-- Segments of one report go. Any other joins the one before it if the leg between them passes the
-- tests. A merged track ends where its last segment ends, so one lag decides every join.
{% from 'macros.jinja' import failed_tests, metric %}
{% set is_lone = 'n_reports = 1' if drops_lone_reports else 'false' %}
with

kept as (
    select
        *,
        lag(row_no + n_reports - 1) over (partition by mmsi order by row_no) as prev_row_no
    from {{ ref('spans') }}
    where not ({{ is_lone }})
),

bridges as (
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
),

measured as (
    select
        *,
        {{ metric('gap_s') }} as gap_s,
        {{ metric('distance_nm') }} as distance_nm
    from bridges
),

tested as (
    select
        *,
        {% for name in ['speed_change_kn', 'turn_rate_deg_s', 'speed_deviation_kn', 'speed_kn'] %}
        {{ metric(name, 'gap_s', 'distance_nm') }} as {{ name }},
        {% endfor %}
    from measured
),

rejoins as (
    select
        mmsi,
        row_no
    from tested
    where {{ failed_tests(limits, rejoin_metrics) }} = 0
),

judged as (
    select
        spans.*,
        case when {{ is_lone }} then 'lone_report' end as reason,
        not ({{ is_lone }}) and rejoins.row_no is null as starts_track
    from {{ ref('spans') }} as spans
    left join rejoins on spans.mmsi = rejoins.mmsi and spans.row_no = rejoins.row_no
)

select
    *,
    count(case when starts_track then 1 end) over (partition by mmsi order by row_no) as track_no
from judged
