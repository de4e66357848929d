-- One row per report that the judge saw and dropped, or gave to a ship other than the first.
with

copies as (
    select
        mmsi,
        unnest(range(fix_no, fix_no + n_fixes)) as fix_no
    from {{ ref('placed_runs') }}
    where is_copy
),

own as materialized (
    select
        mmsi,
        fix_no,
        case when spikes.fix_no is null then judged.ship_no end as ship_no,
        coalesce(judged.reason, if(spikes.fix_no is null, null, 'position_jump')) as reason
    from {{ ref('judged') }} as judged
    left join {{ ref('spikes') }} as spikes using (mmsi, fix_no)
    where judged.ship_no is distinct from 1 or spikes.fix_no is not null
    union all
    select
        mmsi,
        fix_no,
        null as ship_no,
        'stale_position' as reason
    from {{ ref('repeats') }}
    anti join {{ ref('companions') }} using (mmsi, fix_no)
    anti join copies using (mmsi, fix_no)
    union all
    select
        mmsi,
        fix_no,
        null as ship_no,
        'position_jump' as reason
    from copies
    anti join {{ ref('companions') }} using (mmsi, fix_no)
),

with_companions as (
    select * from own
    union all
    select
        own.mmsi,
        companions.fix_no,
        own.ship_no,
        own.reason
    from {{ ref('companions') }} as companions
    inner join own on companions.mmsi = own.mmsi and companions.leader_no = own.fix_no
)

select
    mmsi,
    fixes.ts,
    fixes.lat,
    fixes.lon,
    with_companions.ship_no,
    with_companions.reason
from {{ ref('fixes') }} as fixes
inner join with_companions using (mmsi, fix_no)
