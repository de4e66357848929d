-- One row per vertex of a chosen voyage's line: its two stops, and its reports between them.
-- The voyage's id stands in `track_id`, so that the steps for tracks can draw it.
select
    chosen.voyage_id as track_id,
    points.ts,
    points.lat,
    points.lon
from {{ ref('voyage_points') }} as points
inner join {{ ref('chosen') }} as chosen on points.voyage_id = chosen.voyage_id
where points.ts > chosen.start_ts and points.ts < chosen.end_ts
{% for time, stop in [('start_ts', 'origin'), ('end_ts', 'destination')] %}
union all
select
    voyage_id as track_id,
    {{ time }} as ts,
    {{ stop }}_lat as lat,
    {{ stop }}_lon as lon
from {{ ref('chosen') }}
{% endfor %}
order by track_id
