-- One row per clean report, with its track or its reason to be dropped, from the judge's verdicts.
-- A track is a ship's clean reports between two of its breaks.
{% from 'method/formulas.jinja' import seconds %}
{% from 'timeline/units.jinja' import same_report %}
with

judged as (
    select
        legs.mmsi,
        legs.row_no,
        legs.ts,
        legs.lat,
        legs.lon,
        if(exceptions.ts is null, 1, exceptions.ship_no) as ship_no,
        exceptions.reason
    from {{ ref('legs') }} as legs
    left join {{ ref('exceptions') }} as exceptions on {{ same_report('legs', 'exceptions') }}
),

stretches as (
    select
        mmsi,
        ship_no,
        ts as from_ts,
        sum(bool_or(is_jump)::integer) over so_far as n_jumps,
        sum(bool_or(not is_jump)::integer) over so_far as n_gaps,
        max(max(until_ts)) over so_far as stopped_until_ts
    from {{ ref('breaks') }}
    group by mmsi, ship_no, ts
    window so_far as (partition by mmsi, ship_no order by ts)
),

placed as (
    select
        judged.* exclude (reason), -- noqa: RF02
        coalesce(stretches.n_jumps, 0) as n_jumps,
        coalesce(stretches.n_gaps, 0) as n_gaps,
        case
            when judged.reason is not null then judged.reason
            when judged.ts < stretches.stopped_until_ts then 'in_stop'
            when row_number() over same_instant > 1 then 'same_time'
        end as reason
    from judged
    asof left join stretches
        on
            judged.mmsi = stretches.mmsi and judged.ship_no = stretches.ship_no
            and judged.ts >= stretches.from_ts
    window same_instant as (
        partition by judged.mmsi, judged.ship_no, judged.ts order by judged.lat, judged.lon
    )
),

tracks as (
    select
        mmsi,
        ship_no,
        n_jumps,
        n_gaps,
        min(row_no) as first_no,
        max(row_no) as last_no,
        count(*) as n_points,
        nullif(concat_ws(
            ', ',
            if(n_gaps > lag(n_gaps) over by_ship, 'gap', null),
            if(n_jumps > lag(n_jumps) over by_ship, 'jump', null)
        ), '') as cut
    from placed
    where reason is null
    group by mmsi, ship_no, n_jumps, n_gaps
    window by_ship as (partition by mmsi, ship_no order by n_jumps + n_gaps)
),

numbered as (
    select
        * exclude (cut),
        -- Where a ship begins or ends among the reports of another, the MMSI jumps between them.
        coalesce(tracks.cut, if(first_no > min(first_no) over (partition by mmsi), 'jump', null))
            as cut,
        coalesce(
            lead(tracks.cut) over (partition by mmsi, ship_no order by first_no),
            if(last_no < max(last_no) over (partition by mmsi), 'jump', null)
        ) as next_cut,
        count(case when n_points > 1 then 1 end) over (partition by mmsi order by first_no)
            as track_no
    from tracks
)

select
    mmsi,
    placed.row_no,
    1 as n_reports,
    coalesce(placed.reason, if(numbered.n_points = 1, 'lone_report', null)) as reason,
    case when placed.reason is null and numbered.n_points > 1 then numbered.track_no end
        as track_no,
    placed.row_no = numbered.first_no as starts_track,
    numbered.cut,
    numbered.next_cut
from placed
left join numbered using (mmsi, ship_no, n_jumps, n_gaps)
