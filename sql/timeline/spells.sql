-- One row per spell: consecutive reports of a vessel in one clock hour, all still or all moving.
{% from 'macros.jinja' import coded, tie_break %}
{% from 'method/formulas.jinja' import haversine_nm, wrapped %}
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
runs as (
    select
        mmsi,
        row_number() over by_vessel as row_no,
        ts,
        lat,
        lon,
        is_still,
        is_fast,
        coalesce(
            is_fast and lag(mmsi, 4) over by_vessel = mmsi
            {% for n in [1, 2, 3, 4] %}
            and lag(is_fast, {{ n }}) over by_vessel
            {% endfor %}
            and lag(epoch_us(ts) // 60000000) over by_vessel = epoch_us(ts) // 60000000,
            false
        ) as is_needless
    from {{ ref('sorted_positions') }}
    where reason is null or reason >= {{ coded("'too_slow'") }}
    window by_vessel as ({{ presorted('partition by mmsi order by ts, ' ~ tie_break()) }})
),

neighbours as (
    select
        *,
        is_still and lag(is_still) over by_vessel and lag(mmsi) over by_vessel = mmsi
            as stays_still,
        lag(ts) over by_vessel as prev_ts,
        lag(lat) over by_vessel as prev_lat,
        lag(lon) over by_vessel as prev_lon
    from runs
    where not is_needless
    window by_vessel as ({{ presorted('partition by mmsi order by row_no') }})
),

compared as (
    select
        *,
        case when {{ is_displaced() }} and ts < prev_ts + interval 10 minute then ts end as jump_ts
    from neighbours
),

-- A still ship cannot jump. False positions come in short runs, so skip three reports.
doubted as (
    select
        * exclude (stays_still, prev_lat, prev_lon),
        jump_ts is not null
        {% for n in [1, 2] %}
        or coalesce(
            lag(mmsi, {{ n }}) over by_vessel = mmsi
            and epoch_us(ts) - epoch_us(lag(jump_ts, {{ n }}) over by_vessel) < 20 * 60 * 1000000,
            false
        )
        {% endfor %}
            as is_doubted
    from compared
    window by_vessel as ({{ presorted('partition by mmsi order by row_no') }})
),

marked as (
    select
        mmsi,
        row_no,
        ts,
        lat,
        lon,
        is_still,
        is_fast,
        is_still and lag(is_still) over by_vessel as stays_still,
        lag(lat) over by_vessel as prev_lat,
        lag(lon) over by_vessel as prev_lon,
        coalesce(
            {{ is_displaced() }}
            or lag(mmsi) over by_vessel != mmsi
            or lag(is_still) over by_vessel != is_still
            or lag(epoch_us(ts) // 3600000000) over by_vessel != epoch_us(ts) // 3600000000,
            true
        ) as starts_spell
    from doubted
    where not is_doubted
    window by_vessel as ({{ presorted('partition by mmsi order by row_no') }})
),

believed as materialized (
    select * exclude (stays_still, prev_lat, prev_lon) from marked
),

-- Longitudes are taken from the spell's first, so that a spell can lie across 180°.
starts as (
    select
        mmsi,
        row_no as spell_no,
        lon as first_lon
    from believed
    where starts_spell
),

numbered as (
    select
        believed.*,
        starts.spell_no,
        starts.first_lon
    from believed
    asof join starts on believed.mmsi = starts.mmsi and believed.row_no >= starts.spell_no
),

grouped as (
    select
        mmsi,
        spell_no,
        is_still,
        first_lon,
        min(ts) as start_ts,
        max(ts) as end_ts,
        count(*) as n_reports,
        count(case when is_fast then 1 end) as n_fast,
        avg((lat * 1e9)::bigint) / 1e9 as lat,
        min(lat) as south,
        max(lat) as north,
        avg(({{ wrapped('lon - first_lon') }} * 1e9)::bigint) / 1e9 as mean_offset,
        min({{ wrapped('lon - first_lon') }}) as least_offset,
        max({{ wrapped('lon - first_lon') }}) as greatest_offset
    from numbered
    group by mmsi, spell_no, is_still, first_lon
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
