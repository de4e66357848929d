-- One row per vessel, file, day and verdict, with its number of positions. No reason is belief.
with

counted as (
    select
        mmsi,
        file_id,
        ts::date as day,
        reason::varchar as reason,
        count(*) as n_reports
    from {{ ref('heard') }}
    where reason is not null
    group by all
    union all
    select
        mmsi,
        file_id,
        ts::date as day,
        'duplicate' as reason,
        count(*) as n_reports
    from {{ ref('echoes') }}
    where reason is null and is_echo
    group by all
    union all
    select
        mmsi,
        fixes.file_id,
        ts::date as day,
        exceptions.reason,
        count(*) as n_reports
    from {{ ref('fixes') }} as fixes
    left join {{ ref('exceptions') }} as exceptions using (mmsi, ts, lat, lon)
    group by all
)

select
    counted.*,
    stamps.stamp_s
from counted
inner join {{ ref('stamps') }} as stamps using (mmsi, file_id, day)
