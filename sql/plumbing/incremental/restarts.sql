-- One row per vessel whose tracks can change, with the times from which to rebuild them.
-- One allowed gap before a change, a report can stop being lone; one more, and it can rejoin a
-- track. Where the method cuts by the timeline, all can change from the seam in `done` on.
-- Before that horizon all is settled, so the rebuild starts with the track under way there.
{% from 'macros.jinja' import beginning %}
with

traits as (
    select
        heard.mmsi,
        bool_or(heard.n_coarse > 0) as has_coarse_fixes,
        bool_or(not files.has_sog) as has_derived_speeds
    from {{ ref('file_vessels') }} as heard
    inner join {{ ref('files') }} as files on heard.file_id = files.file_id
    group by heard.mmsi
),

-- A new length or type changes all the vessel's tracks.
reasons as (
    select
        mmsi,
        {{ beginning }} as changed_ts,
        {{ beginning }} as horizon_ts
    from {{ ref('vessels') }} as vessels
    inner join {{ ref('stored_vessels') }} as built using (mmsi)
    where
        coalesce(vessels.length_bin_m, -1) != coalesce(built.length_bin_m, -1)
        or vessels.ship_category != built.ship_category
    union all
    {% if is_judged %}
    select
        mmsi,
        changed_ts,
        if(mmsi in (from {{ ref('shared_vessels') }}), {{ beginning }}, ts) as horizon_ts
    from {{ ref('done') }}
    {% else %}
    select
        mmsi,
        changed_ts,
        changed_ts - to_seconds(2 * {{ max_gap_s | literal }}) as horizon_ts
    from {{ ref('news') }}
    {% endif %}
),

-- A derived speed looks back without limit.
changes as (
    select
        mmsi,
        {% for name in ['changed_ts', 'horizon_ts'] %}
        min(if(traits.has_derived_speeds, {{ beginning }}, reasons.{{ name }})) as {{ name }},
        {% endfor %}
    from reasons
    left join traits using (mmsi)
    group by mmsi
),

anchored as materialized (
    select
        changes.mmsi,
        changes.changed_ts,
        coalesce(max(tracks.start_ts), {{ beginning }}) as restart_ts,
        greatest(count(tracks.start_ts) - 1, 0) as n_earlier_tracks
    from changes
    left join {{ ref('stored_tracks') }} as tracks
        on changes.mmsi = tracks.mmsi and changes.horizon_ts > tracks.start_ts
    group by all
),

-- The clean report before that track says why the track began.
clean_times as (
    select
        mmsi,
        end_ts as ts
    from {{ ref('stored_tracks') }}
    union all
    select
        mmsi,
        ts
    from {{ ref('stored_outliers') }}
    where reason = 'lone_report'
)

select
    anchored.mmsi,
    coalesce(traits.has_coarse_fixes, false) as has_coarse_fixes,
    anchored.restart_ts,
    anchored.n_earlier_tracks,
    anchored.changed_ts,
    max(coalesce(clean_times.ts, anchored.restart_ts)) as predecessor_ts
from anchored
left join traits on anchored.mmsi = traits.mmsi
left join clean_times on anchored.mmsi = clean_times.mmsi and anchored.restart_ts > clean_times.ts
group by all
