-- One row per vessel in `todo`: the seam `ts` from which its timeline is redrawn, and the `sitting`
-- from which it is judged for that. With no seam to use, both lie before all time.
-- The seam must be decided by the end of `sure_sitting`: the last sitting before the change.
{% from 'macros.jinja' import beginning %}
with

-- The judge can take up a sitting if only one ship has been heard since.
own as materialized (
    select
        sittings.*,
        todo.changed_ts,
        sittings.sitting = max(sittings.sitting) over since as is_last,
        min(sittings.ship_no) over since = max(sittings.ship_no) over since as is_alone
    from {{ ref('stored_sittings') }} as sittings
    inner join {{ ref('todo') }} as todo on sittings.mmsi = todo.mmsi
    window since as (partition by sittings.mmsi order by sittings.sitting desc)
),

ended as materialized (
    select *
    from own
    where is_alone and next_day <= changed_ts and n_minutes >= {{ sitting_minutes | literal }}
),

-- Too few reports after the last sitting would become part of it.
followed as (
    select ended.mmsi
    from ended
    inner join {{ ref('positions') }} as positions
        on ended.mmsi = positions.mmsi and ended.next_day <= positions.ts
    where
        ended.is_last
        and positions.ts >= (select min(earliest.changed_ts) from ended as earliest)
    group by ended.mmsi
    having count(distinct epoch_ms(positions.ts) // 60000) >= {{ sitting_minutes | literal }}
),

sure as (
    select *
    from ended
    where not is_last or mmsi in (select followed.mmsi from followed)
    qualify sitting = max(sitting) over (partition by mmsi)
),

openings as (
    select ended.*
    from ended
    semi join {{ ref('stored_handovers') }} using (mmsi, ship_no, sitting)
),

chosen as (
    select
        seams.mmsi,
        seams.ship_no,
        seams.kind,
        seams.ts,
        seams.until_ts,
        openings.sitting,
        sure.sitting as sure_sitting,
        sure.n_positions as sure_positions
    from {{ ref('stored_seams') }} as seams
    inner join sure
        on
            seams.mmsi = sure.mmsi and seams.ship_no = sure.ship_no
            and seams.until_ts <= sure.last_sure_ts
    asof inner join openings
        on
            seams.mmsi = openings.mmsi and seams.ship_no = openings.ship_no
            and seams.from_ts >= openings.first_sure_ts
    qualify row_number() over (partition by seams.mmsi order by seams.ts desc) = 1
),

kept as (
    select
        chosen.mmsi,
        count(*) as n_periods,
        count(timeline.stop_id) as n_stops
    from chosen
    inner join {{ ref('stored_timeline') }} as timeline
        on chosen.mmsi = timeline.mmsi and chosen.ts > timeline.start_ts
    group by chosen.mmsi
)

select
    todo.*,
    chosen.* exclude (mmsi, ts, sitting), -- noqa: RF02
    coalesce(chosen.ts, {{ beginning }}) as ts,
    coalesce(chosen.sitting, {{ beginning }}::date) as sitting,
    -- Earlier reports only serve to tell duplicates and coarse fixes.
    coalesce(chosen.sitting, {{ beginning }}) - interval 2 hour as from_ts,
    coalesce(kept.n_periods, 0) as n_periods,
    coalesce(kept.n_stops, 0) as n_stops
from {{ ref('todo') }} as todo
left join chosen using (mmsi)
left join kept using (mmsi)
