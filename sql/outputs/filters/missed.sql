-- One row per doubtful line that is not in the box at any time of the period. Between two vertices
-- the ship goes straight in longitude and latitude, at an even pace.
{% from 'method/formulas.jinja' import seconds, wrapped %}
{% from 'outputs/filters/terms.jinja' import during, inside, shares %}
with

legs as (
    select
        track_id,
        ts,
        lat,
        lon,
        {{ seconds('ts', 'lead(ts) over by_line') }} as duration_s,
        lead(lat) over by_line as next_lat,
        lon + {{ wrapped('lead(lon) over by_line - lon') }} as next_lon
    from {{ ref('points') }}
    window by_line as (partition by track_id order by ts, lat, lon)
),

clipped as (
    select
        *,
        {{ shares(filters) }}
    from legs
),

reached as (
    select track_id
    from clipped
    where
        (duration_s > 0 and to_share > from_share)
        or ({{ during(filters, 'ts') }} and {{ inside(filters, 'lat', 'lon') }})
)

select {{ key }} from {{ ref('doubtful') }}
except
select track_id from reached
