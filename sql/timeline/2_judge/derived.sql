-- One row per report of a series in which some lack SOG or COG, with a velocity from the positions:
-- the median of the six legs around it, which a few false positions do not move.
-- noqa: disable=RF02
{% from 'timeline/2_judge/reckoning.jinja' import reported_doubt_m_s %}
{% from 'timeline/units.jinja' import norm, top_m_s %}
with

leg_velocities as (
    select
        series,
        row_no,
        told_east is null as lacks_velocity,
        case
            when
                gap_s > 0 and gap_s <= habits.earshot_s
                and {{ norm('leg_east_m', 'leg_north_m') }} <= {{ top_m_s }} * gap_s
                then 1 / gap_s
        end as scale,
        leg_east_m * scale as leg_east,
        leg_north_m * scale as leg_north
    from {{ ref('series_legs') }}
    inner join {{ ref('habits') }} as habits using (series)
    where
        series in (
            select lacking.series from {{ ref('series_legs') }} as lacking
            where lacking.told_east is null
        )
),

surrounded as (
    select
        series,
        {% for axis in ['east', 'north'] %}
        [
            {% for shift, n in [('lag', 2), ('lag', 1), ('lead', 1), ('lead', 2), ('lead', 3)] %}
            {{ shift }}(leg_{{ axis }}, {{ n }}) over by_series,
            {% endfor %}
            leg_{{ axis }}
        ] as legs_{{ axis }},
        {% endfor %}
        row_no
    from leg_velocities
    window by_series as (partition by series order by row_no)
    qualify lacks_velocity
)

select
    series,
    row_no,
    list_median(legs_east) as east_m_s,
    list_median(legs_north) as north_m_s,
    {{ reported_doubt_m_s }} + {{ norm('east_m_s', 'north_m_s') }} / 20
    + (list_mad(legs_east) + list_mad(legs_north)) / 2 as doubt_m_s
from surrounded
