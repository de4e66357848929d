-- One row per clean report, with its velocity, how far that may be off, and its bin's noise.
-- Without SOG or COG the velocity is the median of the six legs around the report, which a few
-- false positions do not move. If none of them is credible, any speed is allowed for.
{% from 'macros.jinja' import upper_bound %}
{% from 'method/formulas.jinja' import wrapped %}
{% from 'continuity/reckoning.jinja' import norm, reported_doubt_m_s %}
{% set around = [('lag', 2), ('lag', 1), ('lead', 1), ('lead', 2), ('lead', 3)] %}
with

{% if derives_velocity %}
leg_velocities as (
    select
        *,
        case
            when speed_kn <= {{ top_speed_kn | literal }} and gap_s <= {{ max_gap_s | literal }}
                then 111194.93::double / gap_s
        end as scale,
        {{ wrapped('lon - lag(lon) over by_vessel') }} * cos(radians(lat)) * scale as leg_east,
        (lat - lag(lat) over by_vessel) * scale as leg_north
    from {{ ref('legs') }}
    window by_vessel as ({{ presorted('partition by mmsi order by row_no') }})
),

surrounded as (
    select
        *,
        {% for axis in ['east', 'north'] %}
        case
            when sog is null or cog is null
                then [
                    {% for shift, n in around %}
                    {{ shift }}(leg_{{ axis }}, {{ n }}) over by_vessel,
                    {% endfor %}
                    leg_{{ axis }}
                ]
        end as legs_{{ axis }},
        {% endfor %}
    from leg_velocities
    window by_vessel as (partition by mmsi order by row_no)
),

derived as (
    select
        *,
        list_median(legs_east) as derived_east,
        list_median(legs_north) as derived_north,
        list_mad(legs_east) + list_mad(legs_north) as spread_m_s
    from surrounded
),
{% else %}
derived as (
    select
        *,
        null::double as derived_east,
        null::double as derived_north,
        null::double as spread_m_s
    from {{ ref('legs') }}
),
{% endif %}

moving as (
    select
        *,
        coalesce(sog * sin(radians(cog)) * (1852 / 3600), derived_east, 0) as east_m_s,
        coalesce(sog * cos(radians(cog)) * (1852 / 3600), derived_north, 0) as north_m_s,
        {{ norm('east_m_s', 'north_m_s') }} as speed_m_s
    from derived
)

select
    mmsi,
    row_no,
    ts,
    gap_s,
    epoch_us(ts) / 1e6 as time_s,
    -- From the ship's own second to the stamp, round the clock face; -1 if that is unknown.
    coalesce((epoch_ms(ts) % 60000 + 60000 - second::integer * 1000) % 60000 / 1000, -1) as delay_s,
    lat,
    lon,
    east_m_s,
    north_m_s,
    speed_m_s,
    case
        when sog is not null and cog is not null then {{ reported_doubt_m_s }}
        when derived_east is not null
            then {{ reported_doubt_m_s }} + speed_m_s / 20 + spread_m_s / 2
        else 5
    end as doubt_m_s,
    {{ upper_bound(limits, 'noise_m') }} as noise_m
from moving
{% if derives_velocity and is_presorted %}
order by mmsi, row_no
{% endif %}
