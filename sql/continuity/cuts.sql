-- One row per clean report, with a flag where it does not share the fate of the one before it.
with

compared as (
    select
        legs.*,
        coalesce(outcomes.track_no, 0) as fate,
        coalesce(fate != lag(fate) over by_vessel, true) as starts_segment,
        case
            when outcomes.reason is null then if(outcomes.starts_track, outcomes.cut, null)
            when outcomes.reason in ('lone_report', 'in_stop') then 'gap'
        end as cut
    from {{ ref('legs') }} as legs
    left join {{ ref('outcomes') }} as outcomes
        on legs.mmsi = outcomes.mmsi and legs.row_no = outcomes.row_no
    window by_vessel as (partition by legs.mmsi order by legs.row_no)
)

select
    * exclude (fate, cut),
    starts_segment and gap_s is not null and coalesce(cut like 'gap%', false) as cut_gap,
    starts_segment and gap_s is not null and coalesce(cut, '') != 'gap' as cut_jump,
    {{ settings.max_gap | literal }}::double as gap_limit,
    round(distance_nm * 1852) as jump_m,
    null::double as jump_limit
from compared
