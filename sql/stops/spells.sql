-- One row per spell: consecutive reports of a vessel in one clock hour, all still or all moving.
{% from 'macros.jinja' import haversine_nm, reason, wrapped %}
{# Whether the vessel is still, as at the report before, but further from it than the radius.
   A degree is never more than 112 km, which spares most rows the trigonometry. #}
{% macro is_displaced() -%}
if(
    stays_still
    and (abs(lat - prev_lat) + abs(lon - prev_lon)) * 112e3 > {{ settings.stop_radius | literal }},
    {{ haversine_nm('prev_lat', 'prev_lon', 'lat', 'lon') }} * 1852
    > {{ settings.stop_radius | literal }},
    false
)
{%- endmacro %}
with

-- A fast run need only show that the ship has left, so one report a minute is enough after the
-- first four. Of those, the step after next may skip two.
telling as (
    select
        mmsi,
        ts,
        lat,
        lon,
        is_still,
        is_fast
    from {{ ref('sorted_positions') }}
    where reason is null or reason >= {{ reason('too_slow') }}
    qualify not coalesce(
        is_fast and lag(is_fast, 1) over () and lag(is_fast, 2) over ()
        and lag(is_fast, 3) over () and lag(is_fast, 4) over () and lag(mmsi, 4) over () = mmsi
        and lag(epoch_us(ts) // 60000000) over () = epoch_us(ts) // 60000000,
        false
    )
),

neighbours as (
    select
        *,
        is_still and lag(is_still) over () and lag(mmsi) over () = mmsi as stays_still,
        lag(ts) over () as prev_ts,
        lag(lat) over () as prev_lat,
        lag(lon) over () as prev_lon
    from telling
),

compared as (
    select
        *,
        case when {{ is_displaced() }} and ts < prev_ts + interval 10 minute then ts end as jump_ts
    from neighbours
),

-- A still ship cannot jump. False positions come in short runs, so skip three reports.
believed as (
    select * exclude (stays_still, prev_lat, prev_lon)
    from compared
    qualify
        jump_ts is null
        and not coalesce(
            lag(mmsi, 1) over () = mmsi
            and epoch_us(ts) - epoch_us(lag(jump_ts, 1) over ()) < 20 * 60 * 1000000,
            false
        )
        and not coalesce(
            lag(mmsi, 2) over () = mmsi
            and epoch_us(ts) - epoch_us(lag(jump_ts, 2) over ()) < 20 * 60 * 1000000,
            false
        )
),

marked as (
    select
        mmsi,
        ts,
        lat,
        lon,
        is_still,
        is_fast,
        is_still and lag(is_still) over () as stays_still,
        lag(lat) over () as prev_lat,
        lag(lon) over () as prev_lon,
        coalesce(
            {{ is_displaced() }}
            or lag(mmsi) over () != mmsi
            or lag(is_still) over () != is_still
            or lag(epoch_us(ts) // 3600000000) over () != epoch_us(ts) // 3600000000,
            true
        ) as starts_spell
    from believed
),

-- Longitudes are taken from the spell's first, so that a spell can lie across 180°.
numbered as (
    select
        *,
        count(case when starts_spell then 1 end) over so_far as spell_no,
        last_value(case when starts_spell then lon end ignore nulls) over so_far as first_lon
    from marked
    window so_far as ({{ in_vessel_order }} rows unbounded preceding)
),

grouped as (
    select
        spell_no,
        any_value(mmsi) as mmsi,
        min(ts) as start_ts,
        max(ts) as end_ts,
        any_value(is_still) as is_still,
        count(*) as n_reports,
        count(case when is_fast then 1 end) as n_fast,
        avg((lat * 1e9)::bigint) / 1e9 as lat,
        min(lat) as south,
        max(lat) as north,
        any_value(first_lon) as first_lon,
        avg(({{ wrapped('lon - first_lon') }} * 1e9)::bigint) / 1e9 as mean_offset,
        min({{ wrapped('lon - first_lon') }}) as least_offset,
        max({{ wrapped('lon - first_lon') }}) as greatest_offset
    from numbered
    group by spell_no
)

select
    mmsi,
    start_ts,
    end_ts,
    spell_no,
    is_still,
    n_reports,
    n_fast,
    lat,
    {{ wrapped('first_lon + mean_offset') }} as lon,
    south,
    north,
    least_offset - mean_offset as west_offset,
    greatest_offset - mean_offset as east_offset
from grouped
