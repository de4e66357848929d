-- One row per report from the start of a chosen period to its end, both included.
-- The period's id stands in `track_id`, so that the steps for tracks can work on it.
{% for side in ['>=', '>'] %}
select
    chosen.period_id as track_id,
    way.* exclude (ship_no) -- noqa: RF02
from {{ ref('way') }} as way
asof join {{ ref('chosen') }} as chosen
    on way.mmsi = chosen.mmsi and way.ship_no = chosen.ship_no and way.ts {{ side }} chosen.start_ts
where
    way.ts {{ '<' if loop.first else '=' }} chosen.end_ts
    and chosen.state in {{ drawn_states | literal }}
{% if loop.first %}
union all
{% endif %}
{% endfor %}
order by track_id
