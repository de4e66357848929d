-- One row per vertex of a chosen voyage's line: its reports, from the last of one stop to the first
-- of the next. The voyage's id stands in `track_id`, so that the steps for tracks can draw it.
{% if has_timeline %}
select
    chosen.voyage_id as track_id,
    way.ts,
    way.lat,
    way.lon
from {{ ref('way') }} as way
asof join {{ ref('chosen') }} as chosen
    on way.mmsi = chosen.mmsi and way.ship_no = chosen.ship_no and way.ts >= chosen.start_ts
where way.ts <= chosen.end_ts
{% else %}
-- Before the timeline, a voyage ran along its tracks, from the centre of one stop to the next.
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
{% endif %}
order by track_id
