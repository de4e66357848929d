-- One row per position, with the speed that the filter judges it by.
-- That is its SOG. Only for a file that has no SOG does it come from the neighbouring positions.
{% from 'method/formulas.jinja' import haversine_nm, seconds %}
with

files_without_sog as (
    select file_id from {{ ref('files') }}
    where not has_sog
),

fixes as (
    select
        mmsi,
        ts,
        min({ 'lat': lat, 'lon': lon }) as fix
    from {{ ref('positions') }}
    where
        file_id in (select files_without_sog.file_id from files_without_sog)
        and abs(lat) <= 90 and abs(lon) <= 180
    group by all
),

fix_pairs as (
    select
        *,
        lag(ts) over by_vessel as prev_ts,
        lag(fix) over by_vessel as prev_fix
    from fixes
    window by_vessel as (partition by mmsi order by ts)
),

leg_speeds as (
    select
        mmsi,
        ts,
        {{ haversine_nm('prev_fix.lat', 'prev_fix.lon', 'fix.lat', 'fix.lon') }}
        * 3600 / {{ seconds('prev_ts', 'ts') }} as in_kn,
        lead(in_kn) over (partition by mmsi order by ts) as out_kn
    from fix_pairs
),

-- One sound leg is enough, so a false position does not take its neighbours with it.
derived_speeds as (
    select
        mmsi,
        ts,
        case
            when least(in_kn, out_kn) >= {{ settings.min_sog | literal }} then least(in_kn, out_kn)
            else greatest(in_kn, out_kn)
        end as speed_kn
    from leg_speeds
)

select
    positions.*,
    if(files_without_sog.file_id is null, positions.sog, derived_speeds.speed_kn)
        as filter_speed_kn
from {{ ref('coarse_fixes') }} as positions
left join files_without_sog on positions.file_id = files_without_sog.file_id
left join derived_speeds
    on positions.mmsi = derived_speeds.mmsi and positions.ts = derived_speeds.ts
