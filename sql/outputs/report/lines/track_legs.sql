-- One row per leg of the tracks in `lines`, in the shape of the timeline's legs. One over a
-- silence of more than `max_gap_s` is left out, so that no line bridges it.
{% from 'method/formulas.jinja' import seconds %}
{% from 'timeline/units.jinja' import metres %}
with

paired as (
    select
        track_id as period_id,
        ts,
        lat,
        lon,
        row_number() over by_track as leg_no,
        {{ seconds('ts', 'lead(ts) over by_track') }} as duration_s,
        lead(lat) over by_track as next_lat,
        lead(lon) over by_track as far_lon
    from {{ ref('track_points') }}
    where track_id in (select chosen.line_id from {{ ref('lines') }} as chosen)
    window by_track as (partition by track_id order by ts)
)

select
    * exclude (far_lon),
    far_lon - 360 * round((far_lon - lon) / 360) as next_lon,
    {{ metres('lat', 'lon', 'next_lat', 'far_lon') }} as length_m
from paired
where duration_s <= {{ max_gap_s | literal }}
