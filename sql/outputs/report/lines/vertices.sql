-- One row per vertex of a span on the map, with the length sailed from it to the next. Those are
-- the start of each leg, or of the first in every `step_s` seconds, and the end of the last.
{% from 'answers/terms.jinja' import longitude %}
with

own as (
    select * from {{ ref('cut_legs') }}
    where line_id in (select shown.line_id from {{ ref('drawn') }} as shown)
),

vertices as (
    select
        line_id,
        span_no,
        min(leg_no) as vertex_no,
        min(start_s) as time_s,
        arg_min(start_lat, leg_no) as lat,
        arg_min(start_lon, leg_no) as lon,
        sum(length_mm)::bigint as onward_mm
    from own
    group by line_id, span_no, {{ 'floor(start_s / %d)' % step_s if step_s else 'leg_no' }}
    union all
    select
        line_id,
        span_no,
        max(leg_no) + 1 as vertex_no,
        max(end_s) as time_s,
        arg_max(end_lat, leg_no) as lat,
        arg_max(end_lon, leg_no) as lon,
        0 as onward_mm
    from own
    group by line_id, span_no
)

select * replace ({{ longitude('lon') }} as lon) from vertices
