-- One row per spell: a ship's consecutive reports in five minutes of the clock, all still or all
-- moving. Every silence lies between two spells, and so does a leap from one still place to
-- another. Sums are of whole numbers, alike in any order.
-- noqa: disable=RF02
{% from 'method/formulas.jinja' import wrapped %}
{% from 'timeline/units.jinja' import degree_m %}
{% set still_kn = settings.stop_speed %}
with

marked as (
    select
        paced.*,
        coalesce(resting.is_resting, speed_kn < {{ still_kn | literal }}, false)
            as is_still,
        absences.row_no is not null as was_away,
        if(lon < 0, lon + 360, lon) as east_lon
    from {{ ref('paced') }} as paced
    left join {{ ref('rests') }} as resting using (mmsi, ship_no, row_no)
    left join {{ ref('absences') }} as absences using (mmsi, ship_no, row_no)
),

-- Along a run of consecutive numbers, this difference stays the same.
numbered as (
    select
        *,
        row_no - row_number() over by_state as run_no,
        coalesce(lag(row_no) over by_state != row_no - 1, true) as starts_run,
        was_away or is_still and leg_m > {{ settings.stop_radius | literal }} as is_a_leap,
        count(case when is_a_leap then 1 end) over (by_state rows unbounded preceding) as n_leaps
    from marked
    window by_state as (partition by mmsi, ship_no, is_still order by row_no)
),

grouped as (
    select
        mmsi,
        ship_no,
        is_still,
        min(row_no) as first_no,
        max(row_no) as last_no,
        min(ts) as start_ts,
        max(ts) as end_ts,
        {% for side, pick in [('start', 'arg_min'), ('end', 'arg_max')] %}
        {{ pick }}(lat, row_no) as {{ side }}_lat,
        {{ pick }}(lon, row_no) as {{ side }}_lon,
        {% endfor %}
        count(*) as n_reports,
        count(case when speed_kn >= {{ still_kn | literal }} + 2 and not is_still then 1 end)
            as n_fast,
        count(case when speed_kn >= {{ still_kn | literal }} + 1 and not is_still then 1 end)
            as n_brisk,
        max(sog) as top_sog,
        arg_min_null(gap_s, row_no) as lead_in_s,
        max(leg_m) filter (where not starts_run and is_a_leap is not true) as longest_m,
        bool_or(was_away) as was_away,
        coalesce(arg_min_null((leg_m * 1e6)::bigint, row_no), 0) as lead_in_um,
        (coalesce(sum((leg_m * 1e6)::bigint), 0) - lead_in_um)::bigint as inside_um,
        avg((lat * 1e9)::bigint) / 1e9 as mean_lat,
        min(lat) as south,
        max(lat) as north,
        -- Across 180°, longitudes are counted from 0 to 360.
        max(lon) - min(lon) > 180 as crosses,
        if(crosses, avg((east_lon * 1e9)::bigint), avg((lon * 1e9)::bigint)) / 1e9 as mean_lon,
        if(crosses, min(east_lon), min(lon)) - mean_lon as west_offset,
        if(crosses, max(east_lon), max(lon)) - mean_lon as east_offset,
        arg_min(heading, row_no) as heading,
        count(case when nav_status = 5 then 1 end) as n_moored,
        count(case when nav_status = 1 then 1 end) as n_anchored
    from numbered
    group by mmsi, ship_no, is_still, run_no, n_leaps, epoch_ms(ts) // 300000
)

select
    * exclude (is_still, n_fast, n_brisk, lead_in_s, mean_lat, mean_lon, crosses),
    mean_lat as lat,
    {{ wrapped('mean_lon') }} as lon,
    {{ degree_m }} / 2
    * greatest(north - south, (east_offset - west_offset) * cos(radians(mean_lat))) as reach_m,
    -- Whatever its SOG says, a ship that keeps to the spot for two minutes, or for as long as it
    -- would need for 100 m, is still.
    coalesce(
        reach_m < 20 * least({{ still_kn | literal }}, 1) and top_sog is not null and (
            end_ts >= start_ts + interval 2 minute
            or (
                lead_in_s <= 400 and lead_in_um + inside_um <= 20e6
                and (lead_in_s >= 120 or lead_in_s * top_sog >= 200)
            )
        ),
        false
    ) as is_stuck,
    grouped.is_still or is_stuck as is_still,
    if(is_stuck, 0, grouped.n_fast) as n_fast,
    if(is_stuck, 0, grouped.n_brisk) as n_brisk
from grouped
