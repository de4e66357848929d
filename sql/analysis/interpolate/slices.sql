-- One row per slice of the tracks: a range of ids with about `max_rows` reports and steps.
{% from 'method/formulas.jinja' import seconds %}
with

sizes as (
    select
        track_id,
        {% if step_s %}
        count(*) + floor({{ seconds('min(ts)', 'max(ts)') }} / {{ step_s | literal }}) as n_rows
        {% else %}
        count(*) as n_rows
        {% endif %}
    from {{ ref('points') }}
    group by track_id
),

sliced as (
    select
        track_id,
        floor(sum(n_rows) over (order by track_id) / {{ max_rows }}) as slice
    from sizes
)

select
    min(track_id) as first_id,
    max(track_id) as last_id
from sliced
group by slice
order by slice
