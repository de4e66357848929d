-- One row per position, with the first reason against it that does not depend on other kept
-- reports. A build leaves out the steps that its data has no use for.
{% from 'macros.jinja' import haversine_nm, reason, seconds %}
with

{% if has_coarse_fixes %}
fine_hours as (
    select
        mmsi,
        date_trunc('hour', ts) as hour,
        min(ts) as first_ts,
        max(ts) as last_ts
    from {{ ref('positions') }}
    where msg_type is distinct from 27 and abs(lat) <= 90 and abs(lon) <= 180
    group by all
),

-- A fine fix is within an hour of all its own clock hour, and of part of each neighbour.
fine_cover as (
    select
        fine_hours.mmsi,
        fine_hours.hour + to_hours(shifts.hours) as hour,
        max(fine_hours.last_ts + interval 1 hour) filter (where shifts.hours >= 0) as until_ts,
        min(fine_hours.first_ts - interval 1 hour) filter (where shifts.hours < 0) as from_ts
    from fine_hours
    cross join (values (-1), (0), (1)) as shifts (hours)
    group by all
),
{% endif %}

{% if has_files_without_sog %}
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
        end as speed_kn,
        least(in_kn, out_kn) as slower_kn
    from leg_speeds
),
{% endif %}

informed as (
    select
        positions.*,
        {% if has_coarse_fixes %}
        positions.msg_type = 27
        and (positions.ts <= fine_cover.until_ts or positions.ts >= fine_cover.from_ts)
            as is_coarse_fix,
        {% else %}
        false as is_coarse_fix,
        {% endif %}
        {% if has_files_without_sog %}
        case
            when files_without_sog.file_id is null then positions.sog
            else derived_speeds.speed_kn
        end as filter_speed_kn,
        case
            when files_without_sog.file_id is null then positions.sog
            else derived_speeds.slower_kn
        end as stop_speed_kn
        {% else %}
        positions.sog as filter_speed_kn,
        positions.sog as stop_speed_kn
        {% endif %}
    from {{ ref('positions') }} as positions
    {% if has_coarse_fixes %}
    left join fine_cover -- noqa: ST11
        on
            positions.mmsi = fine_cover.mmsi
            and date_trunc('hour', positions.ts) = fine_cover.hour
    {% endif %}
    {% if has_files_without_sog %}
    left join files_without_sog on positions.file_id = files_without_sog.file_id -- noqa: ST11
    left join derived_speeds -- noqa: ST11
        on positions.mmsi = derived_speeds.mmsi and positions.ts = derived_speeds.ts
    {% endif %}
)

select
    * exclude (is_coarse_fix),
    case
        when lat is null or lon is null or abs(lat) > 90 or abs(lon) > 180
            then {{ reason('no_position') }}
        {% if settings.bbox %}
        {% set west, south, east, north = settings.bbox %}
        when lat < {{ south | literal }} or lat > {{ north | literal }}
            then {{ reason('outside_area') }}
        {% if west <= east %}
        when lon < {{ west | literal }} or lon > {{ east | literal }}
            then {{ reason('outside_area') }}
        {% else %}
        when lon < {{ west | literal }} and lon > {{ east | literal }}
            then {{ reason('outside_area') }}
        {% endif %}
        {% endif %}
        {% if settings.start %}
        when ts < {{ settings.start | literal }} then {{ reason('outside_period') }}
        {% endif %}
        {% if settings.end %}
        when ts >= {{ settings.end | literal }} then {{ reason('outside_period') }}
        {% endif %}
        when is_coarse_fix then {{ reason('coarse_fix') }}
        when filter_speed_kn is null then {{ reason('no_speed') }}
        when filter_speed_kn < {{ settings.min_sog | literal }} then {{ reason('too_slow') }}
        when filter_speed_kn > {{ settings.max_sog | literal }} then {{ reason('too_fast') }}
    end as reason
from informed
