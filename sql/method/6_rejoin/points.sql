-- One row per report in a track.
-- `cut` and `next_cut` are those before and after the report's segment.
{% from 'macros.jinja' import vessel_serial %}
with

-- A segment's reports are the `n_reports` from its `row_no` on.
members as (
    select
        mmsi,
        unnest(range(row_no, row_no + n_reports)) as member_no,
        case when starts_track then row_no else 0 end as start_no,
        track_no::integer as track_no,
        cut,
        next_cut
    from {{ ref('verdicts') }}
    where reason is null
)

select
    {{ vessel_serial('members.track_no', 'legs.mmsi') }} as track_id,
    legs.mmsi,
    legs.ts,
    legs.lat,
    legs.lon,
    legs.sog,
    legs.cog,
    legs.row_no = members.start_no as starts_track,
    members.cut,
    members.next_cut
from {{ ref('legs') }} as legs
inner join members on legs.mmsi = members.mmsi and legs.row_no = members.member_no
