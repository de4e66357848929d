-- One row per vessel that new files can change, with the times from which to rebuild it.
-- A new report can change the filter's verdict on those up to an hour before it (coarse_fix).
-- One allowed gap earlier, a report can stop being lone; one more, and it can rejoin a track.
-- Before that horizon all is settled, so the rebuild starts with the track under way there.
{% set beginning = "timestamp '0001-01-02'" %}
with

news as (
    select
        heard.mmsi,
        min(case
            when heard.file_id not in (select unnest({{ built_files | literal }}))
                then heard.first_ts
        end) as first_new_ts,
        bool_or(heard.n_coarse > 0) as has_coarse_fixes,
        bool_or(not files.has_sog) as has_derived_speeds
    from {{ ref('file_vessels') }} as heard
    inner join {{ ref('files') }} as files on heard.file_id = files.file_id
    group by heard.mmsi
),

-- A new length or type changes all the vessel's tracks; a derived speed looks back without limit.
changes as (
    select
        news.mmsi,
        news.has_coarse_fixes,
        case
            when
                coalesce(vessels.length_bin_m, -1) != coalesce(built.length_bin_m, -1)
                or vessels.ship_category != built.ship_category
                or (news.has_derived_speeds and news.first_new_ts is not null)
                then {{ beginning }}
            else news.first_new_ts - interval 1 hour
        end as changed_ts
    from news
    inner join {{ ref('vessels') }} as vessels on news.mmsi = vessels.mmsi
    left join {{ ref('stored_vessels') }} as built on news.mmsi = built.mmsi
),

anchored as materialized (
    select
        changes.mmsi,
        changes.has_coarse_fixes,
        changes.changed_ts,
        coalesce(max(tracks.start_ts), {{ beginning }}) as restart_ts,
        greatest(count(tracks.start_ts) - 1, 0) as n_earlier_tracks
    from changes
    left join {{ ref('stored_tracks') }} as tracks
        on
            changes.mmsi = tracks.mmsi
            and tracks.start_ts < changes.changed_ts - to_seconds(2 * {{ max_gap_s | literal }})
    where changes.changed_ts is not null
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
)

select
    anchored.mmsi,
    anchored.has_coarse_fixes,
    anchored.restart_ts,
    anchored.n_earlier_tracks,
    anchored.changed_ts,
    max(coalesce(clean_times.ts, anchored.restart_ts)) as predecessor_ts
from anchored
left join clean_times on anchored.mmsi = clean_times.mmsi and anchored.restart_ts > clean_times.ts
group by all
