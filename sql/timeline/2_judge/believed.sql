-- One row per report that the judge believes, companions aside, with the leg that ends at it.
-- noqa: disable=RF02
{% from 'timeline/units.jinja' import degree_m, eastward, metres, norm %}
{% set columns = [
    'mmsi', 'ship_no', 'ts', 'lat', 'lon', 'sog', 'heading', 'nav_status', 'east_m_s', 'north_m_s',
    'noise_m', 'slack_s', 'earshot_s', 'long_s', 'open_s', 'follows_jump'
] %}
with

spiked as (
    select distinct mmsi from {{ ref('spikes') }}
),

-- Only a vessel that has lost reports since `ship_legs` need be sorted again.
neighbours as (
    select
        {% for column in columns %}
        {{ column }},
        {% endfor %}
        row_no,
        gap_s,
        prev_lat,
        prev_lon,
        prev_east_m_s,
        prev_north_m_s
    from {{ ref('ship_legs') }}
    anti join spiked using (mmsi)
    union all
    select
        {% for column in columns %}
        {{ column }},
        {% endfor %}
        row_number() over by_ship as row_no,
        (epoch_us(ts) - epoch_us(lag(ts) over by_ship)) / 1e6 as gap_s,
        lag(lat) over by_ship as prev_lat,
        lag(lon) over by_ship as prev_lon,
        lag(east_m_s) over by_ship as prev_east_m_s,
        lag(north_m_s) over by_ship as prev_north_m_s
    from {{ ref('ship_legs') }}
    semi join spiked using (mmsi)
    anti join {{ ref('spikes') }} using (mmsi, fix_no)
    window by_ship as (partition by mmsi, ship_no order by ts)
)

select
    * exclude (east_m_s, north_m_s, prev_east_m_s, prev_north_m_s),
    {{ metres('prev_lat', 'prev_lon', 'lat', 'lon') }} as leg_m,
    east_m_s * prev_east_m_s + north_m_s * prev_north_m_s < -4 as turns_back,
    -- Whether the ship came out of a silence where it was heading.
    case
        when gap_s > 300
            then
                {{ norm(
                    eastward('prev_lat', 'prev_lon', 'lat', 'lon') ~ ' - gap_s * (east_m_s + prev_east_m_s) / 2',
                    '(lat - prev_lat) * ' ~ degree_m ~ ' - gap_s * (north_m_s + prev_north_m_s) / 2'
                ) }} < 0.3 * leg_m + 2 * noise_m + leg_m * least(slack_s / gap_s, 1)
                and not turns_back
    end as holds_course
from neighbours
