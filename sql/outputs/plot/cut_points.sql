-- One row per vertex of the tracks once they are cut to the period: the reports in it, and the
-- places at which a track passes its start or its end. `leg_s` is the time of the leg cut there.
{% from 'answers/terms.jinja' import longitude %}
{% from 'method/formulas.jinja' import seconds, wrapped %}
{% from 'outputs/filters/terms.jinja' import during %}
{% set edges = {'start': filters.start, 'end': filters.end}.items() | selectattr(1) | list %}
{% set share = seconds('tail.ts', 'edge_ts') ~ ' / ' ~ seconds('tail.ts', 'head.ts') %}
with

{% for name, time in edges %}
{{ name }}_legs as (
    select
        track_id,
        {{ time | literal }} as edge_ts,
        max({ 'ts': ts, 'lat': lat, 'lon': lon }) filter (ts < {{ time | literal }}) as tail,
        min({ 'ts': ts, 'lat': lat, 'lon': lon }) filter (ts >= {{ time | literal }}) as head
    from {{ ref('whole_track_points') }}
    where
        track_id in (
            select tracks.track_id from {{ ref('tracks') }} as tracks
            where tracks.start_ts < {{ time | literal }} and tracks.end_ts >= {{ time | literal }}
        )
    group by track_id
),

{% endfor %}
reports as (
    select
        track_id,
        ts,
        lat,
        lon,
        0::double as leg_s
    from {{ ref('whole_track_points') }}
    where {{ during(filters, 'ts') }}
)

select * from reports
{% for name, time in edges %}
union all
select
    track_id,
    edge_ts as ts,
    tail.lat + {{ share }} * (head.lat - tail.lat) as lat,
    {{ longitude('tail.lon + %s * %s' % (share, wrapped('head.lon - tail.lon'))) }} as lon,
    {{ seconds('tail.ts', 'head.ts') }} as leg_s
from {{ name }}_legs
{% if name == 'start' %}
where head.ts > edge_ts
{% endif %}
{% endfor %}
