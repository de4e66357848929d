-- One row per other vessel with a short stay at a place that has become one of call, or ceased to.
with

changed as (
    select cube_no
    from (
        select cube_no from {{ ref('calls_before') }}
        union all
        select cube_no from {{ ref('calls_after') }}
    )
    group by cube_no
    having count(*) = 1
)

select
    mmsi,
    vessels.n_positions
from {{ ref('vessels') }} as vessels
anti join {{ ref('news') }} using (mmsi)
where
    mmsi in (
        select halts.mmsi
        from {{ ref('stored_halts') }} as halts
        inner join changed on halts.cube_no = changed.cube_no
        where halts.has_short_stays
    )
