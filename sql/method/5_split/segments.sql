-- One row per clean report that the method judges, with its segment before any rejoin.
{% from 'macros.jinja' import vessel_serial %}
{% macro flag(test) %}{{ 'cut_' ~ test if test in tests else 'false' }}{% endmacro %}
with

numbered as (
    select
        *,
        count(case when starts_segment then 1 end) over so_far as segment_no
    from {{ ref('cuts') }}
    window so_far as (partition by mmsi order by row_no)
)

select
    mmsi,
    ts,
    lat,
    lon,
    {{ vessel_serial('segment_no') }} as segment_id, -- The MMSI, then the segment's number
    starts_segment and gap_s is not null as is_split, -- Whether any test cut just before here
    {{ flag('gap') }} as cut_gap, -- The gap before this report was too long
    {{ flag('distance') }} as cut_distance, -- The leg was too long
    {{ flag('speed_change') }} as cut_speed_change, -- SOG changed too much
    {{ flag('turn_rate') }} as cut_turn_rate, -- COG changed too fast
    {{ flag('speed_deviation') }} as cut_speed_deviation, -- SOG and the positions disagree
    {{ flag('jump') }} as cut_jump, -- Dead reckoning missed this report (method continuity)
    {{ flag('speed') }} as cut_speed -- The positions imply too high a speed (method zhao)
from numbered
