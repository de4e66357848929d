-- One row per track and multiple of `step_s` seconds inside it, interpolated linearly. The steps
-- count from midnight UTC on 1 January 1970, so all vessels share the same instants.
{% from 'analysis/interpolate/linear.jinja' import between %}
with

legs as (
    select
        *,
        epoch_us(ts) as start_us,
        -- A track's last report is a leg that holds only its own instant.
        coalesce(epoch_us(lead(ts) over by_track), start_us + 1) as end_us,
        case
            when step_s::double >= 0.001 then round(step_s::double * 1e6)::bigint
            else error('step_s must be 0.001 or more')
        end as step_us,
        lead(lat) over by_track as next_lat,
        lead(lon) over by_track as next_lon,
        lead(sog) over by_track as next_sog,
        lead(cog) over by_track as next_cog
    from {{ ref('track_points') }}
    window by_track as (partition by track_id order by ts)
),

stepped as (
    select
        *,
        unnest(range(start_us + (step_us - start_us % step_us) % step_us, end_us, step_us)) as at_us
    from legs
),

shared as (
    select
        *,
        (at_us - start_us) / (end_us - start_us) as share
    from stepped
)

select
    track_id,
    mmsi,
    make_timestamp(at_us) as ts,
    {% for name in ['lat', 'lon', 'sog', 'cog'] %}
    {{ between(name) }} as {{ name }},
    {% endfor %}
from shared
