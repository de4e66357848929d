-- One row per report in a stretch, much as in timeline/1_reports/series_legs.sql. At a stretch's
-- first report the prev_ columns are not to be trusted: rims.sql has those.
-- noqa: disable=RF02
{% from 'timeline/units.jinja' import delay_s %}
{% set motion = ['sog', 'told_east', 'told_north'] %}
select
    blocks.* exclude (mmsi, block_no),
    {% for column in [
        'mmsi', 'fix_no', 'heading', 'nav_status', 'stamp_s', 'grain_m', 'is_brief', 'is_calm'
    ] %}
    fixes.{{ column }},
    {% endfor %}
    {% for side in ['', 'prev_'] %}
    {% for column in ['ts', 'lat', 'lon'] %}
    {{ side ~ column }},
    {% endfor %}
    {{ delay_s(side) }} as {{ side }}delay_s,
    {% for column in motion %}
    {% if has_false_zeros %}
    if(false_zeros.has_false_zeros and fixes.{{ side }}sog = 0, null, fixes.{{ side }}{{ column }})
        as {{ side }}{{ column }},
    {% else %}
    fixes.{{ side }}{{ column }},
    {% endif %}
    {% endfor %}
    {% endfor %}
    epoch_us(ts) / 1e6 as time_s,
    epoch_us(prev_ts) / 1e6 as prev_time_s,
    stamp_s as prev_stamp_s,
    grain_m as prev_grain_m,
    fix_no - series_shift as row_no
from {{ ref('fixes') }} as fixes
inner join {{ ref('blocks') }} as blocks
    on fixes.block_no = blocks.block_no and fix_no between first_no and last_no
{% if has_false_zeros %}
left join {{ ref('false_zeros') }} as false_zeros
    on
        fixes.mmsi = false_zeros.mmsi and fixes.file_id = false_zeros.file_id
        and fixes.sitting = false_zeros.sitting
{% endif %}
