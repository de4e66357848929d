-- One row per report in a track, with the track's id: a running count of the track starts.
-- The input has each track's reports together and in time order, vessel by vessel.
{% from 'macros.jinja' import vessel_serial %}
with

counted as (
    select
        *,
        count(case when starts_track then 1 end) over so_far as n_starts,
        coalesce(lag(mmsi) over () != mmsi, true) as starts_vessel
    from {{ ref('marked_points') }}
    window so_far as ({{ in_vessel_order }} rows unbounded preceding)
),

numbered as (
    select
        *,
        n_starts + 1
        - last_value(case when starts_vessel then n_starts end ignore nulls) over so_far as track_no
    from counted
    window so_far as ({{ in_vessel_order }} rows unbounded preceding)
),

-- An incremental build numbers on from the tracks that it keeps.
continued as (
    {% if is_incremental %}
    select numbered.* replace (numbered.track_no + restarts.n_earlier_tracks as track_no)
    from numbered
    inner join {{ ref('restarts') }} as restarts on numbered.mmsi = restarts.mmsi
    order by numbered.mmsi, numbered.ts
    {% else %}
    select * from numbered
    {% endif %}
)

select
    {{ vessel_serial('track_no') }} as track_id,
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog,
    starts_track,
    cut,
    next_cut
from continued
