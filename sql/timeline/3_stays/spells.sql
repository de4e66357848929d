-- One row per spell of spell_starts.sql. Sums are of whole numbers, alike in any order.
-- noqa: disable=RF02
{% from 'method/formulas.jinja' import wrapped %}
{% from 'timeline/units.jinja' import block_no, blocks, degree_m %}
{% set still_kn = settings.stop_speed %}
with

blocks as (
    select
        mmsi,
        ship_no,
        first_no,
        last_no,
        {{ blocks('first_no', 'last_no') }} as block_no
    from {{ ref('spell_starts') }}
),

members as (
    select
        paced.*,
        blocks.first_no,
        if(lon < 0, lon + 360, lon) as east_lon
    from {{ ref('paced') }} as paced
    inner join blocks
        on
            paced.mmsi = blocks.mmsi and paced.ship_no = blocks.ship_no
            and {{ block_no('row_no') }} = blocks.block_no and row_no between first_no and last_no
),

sums as (
    select
        mmsi,
        ship_no,
        first_no,
        max(ts) as end_ts,
        arg_max(lat, row_no) as end_lat,
        arg_max(lon, row_no) as end_lon,
        count(case when speed_kn >= {{ still_kn | literal }} + 2 then 1 end) as n_fast,
        count(case when speed_kn >= {{ still_kn | literal }} + 1 then 1 end) as n_brisk,
        max(sog) as top_sog,
        max(case when row_no > first_no then leg_m end) as longest_m,
        sum((leg_m * 1e6)::bigint) as total_um,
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
    from members
    group by mmsi, ship_no, first_no
),

grouped as (
    select
        * exclude (longest_m, total_um, lead_in_m, is_new_run),
        last_no - first_no + 1 as n_reports,
        greatest(sums.longest_m, if(is_new_run, null, lead_in_m)) as longest_m,
        coalesce((lead_in_m * 1e6)::bigint, 0) as lead_in_um,
        (coalesce(total_um, 0) - lead_in_um)::bigint as inside_um
    from {{ ref('spell_starts') }}
    inner join sums using (mmsi, ship_no, first_no)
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
    if(grouped.is_still or is_stuck, 0, grouped.n_fast) as n_fast,
    if(grouped.is_still or is_stuck, 0, grouped.n_brisk) as n_brisk
from grouped
