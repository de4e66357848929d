-- One row per vessel: the period whose lines a map draws, and how many it has to leave out.
-- All vessels get an equal share of the budget, from their first hour on; what a quiet one does
-- not use goes to the others.
{% from 'outputs/plot/frame.jinja' import touches %}
with

hours as (
    select
        mmsi,
        date_trunc('hour', start_ts) as hour,
        min(start_ts) as start_ts,
        max(end_ts) as end_ts,
        sum(n_points)::bigint as n_points
    from {{ ref('lines') }}
    {% if is_framed %}
    where {{ touches(west, south, east, north) }}
    {% endif %}
    group by all
),

queued as (
    select
        *,
        sum(n_points) over (partition by mmsi order by hour) - n_points as own_before
    from hours
),

granted as (
    select
        *,
        sum(n_points) over (order by own_before, hash(mmsi), mmsi) - n_points
        < {{ budget | literal }} as is_drawn
    from queued
)

select
    mmsi,
    min(start_ts) as start_ts,
    max(end_ts) filter (where is_drawn) as end_ts,
    max(hour) filter (where is_drawn) + interval 1 hour as starts_before,
    sum(n_points) as n_points,
    coalesce(sum(n_points) filter (where is_drawn), 0) as n_drawn
from granted
group by mmsi
