-- One row per stop: still spells that follow each other in one place, with no departure between.
{% from 'macros.jinja' import vessel_serial %}
{% from 'method/formulas.jinja' import haversine_nm, seconds, wrapped %}
{% set metres_per_degree = 111195 %}
with

sized as (
    select
        *,
        {{ metres_per_degree }} * greatest(
            north - south, (east_offset - west_offset) * cos(radians(lat))
        ) / 2 as reach_m,
        reach_m > {{ settings.stop_radius | literal }} as is_wide,
        lag(case when is_still then { 'lat': lat, 'lon': lon, 'ts': end_ts } end) over by_vessel
            as earlier,
        lead(case when is_still then { 'lat': lat, 'lon': lon, 'ts': start_ts } end) over by_vessel
            as later
    from {{ ref('all_spells') }}
    window by_vessel as (partition by mmsi order by start_ts, spell_no)
),

-- A few still reports far off, with the vessel still in one place just before and after, are false.
believed as (
    select
        *,
        last_value(case when is_still then { 'lat': lat, 'lon': lon } end ignore nulls) over (
            partition by mmsi order by start_ts, spell_no rows unbounded preceding
        ) as berth
    from sized
    where not coalesce(
        is_still and n_reports <= 3 and later.ts <= earlier.ts + interval 1 hour
        and {{ haversine_nm('earlier.lat', 'earlier.lon', 'lat', 'lon') }} * 1852
        > 2 * {{ settings.stop_radius | literal }}
        and {{ haversine_nm('earlier.lat', 'earlier.lon', 'later.lat', 'later.lon') }} * 1852
        <= {{ settings.stop_radius | literal }},
        false
    )
),

-- A ship at anchor passes the stop speed now and then, and a moored one's SOG can be far out. It
-- has left only if it drifted out of the radius, or, since it was last still, sent two reports
-- that are far apart, or well above that speed on a run of over a fifth of the radius.
tallied as (
    select
        *,
        {{ haversine_nm('berth.lat', 'berth.lon', 'lat', 'lon') }} * 1852 + reach_m
        > {{ settings.stop_radius | literal }} / 5 as is_away,
        sum(case
            when is_still then 2 * is_wide::integer
            else n_fast * is_away::integer + is_wide::integer * (n_reports - 1)
        end) over (partition by mmsi order by start_ts, spell_no rows unbounded preceding)
            as signs_of_leaving
    from believed
),

neighbours as (
    select
        *,
        lag(end_ts) over by_vessel as prev_end_ts,
        lag(lat) over by_vessel as prev_lat,
        lag(lon) over by_vessel as prev_lon,
        lag(signs_of_leaving) over by_vessel as prev_signs_of_leaving
    from tallied
    where is_still and not is_wide
    window by_vessel as (partition by mmsi order by start_ts, spell_no)
),

numbered as (
    select
        *,
        sum(coalesce(
            signs_of_leaving - prev_signs_of_leaving >= 2
            or {{ seconds('prev_end_ts', 'start_ts') }} > {{ settings.stop_max_gap | literal }}
            or {{ haversine_nm('prev_lat', 'prev_lon', 'lat', 'lon') }} * 1852
            > {{ settings.stop_radius | literal }},
            true
        )::integer) over (partition by mmsi order by start_ts, spell_no rows unbounded preceding)
            as stay_no
    from neighbours
),

aligned as (
    select
        *,
        min(lon) over (partition by mmsi, stay_no) as base_lon,
        {{ wrapped('lon - base_lon') }} as lon_offset
    from numbered
),

stays as (
    select
        mmsi,
        stay_no,
        base_lon,
        min(start_ts) as start_ts,
        max(end_ts) as end_ts,
        sum(n_reports)::bigint as n_reports,
        sum((lat * 1e9)::hugeint * n_reports) / sum(n_reports) / 1e9 as lat,
        sum((lon_offset * 1e9)::hugeint * n_reports) / sum(n_reports) / 1e9 as mean_offset,
        min(south) as south,
        max(north) as north,
        min(lon_offset + west_offset) as least_offset,
        max(lon_offset + east_offset) as greatest_offset
    from aligned
    group by mmsi, stay_no, base_lon
),

lasting as (
    select
        *,
        row_number() over (partition by mmsi order by stay_no) as stop_no
    from stays
    where {{ seconds('start_ts', 'end_ts') }} >= {{ settings.stop_duration | literal }}
)

select
    {{ vessel_serial('stop_no') }} as stop_id,
    mmsi,
    start_ts,
    end_ts,
    {{ seconds('start_ts', 'end_ts') }} as duration_s,
    lat,
    {{ wrapped('base_lon + mean_offset') }} as lon,
    round({{ metres_per_degree }} * greatest(
        north - lat,
        lat - south,
        greatest(greatest_offset - mean_offset, mean_offset - least_offset) * cos(radians(lat))
    ), 1) as radius_m,
    n_reports
from lasting
