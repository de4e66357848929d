-- One row per run of up to three reports that is likely false, though neither of its legs is
-- unlikely enough by itself: the ship misses its reckoning on the way in, and misses it by as much
-- the other way on the way out.
{% from 'timeline/2_judge/reckoning.jinja' import later_by_s %}
{% from 'timeline/units.jinja' import norm %}
{# The unlikeliness of a miss, which late or early stamps excuse along the course. #}
{% macro misfit(along, across, spread, slack) -%}
ln(1 + (({{ along }}) / ({{ spread }} + {{ slack }})) ** 2 + (({{ across }}) / ({{ spread }})) ** 2)
{%- endmacro %}
with

missed as (
    select
        mmsi,
        ship_no,
        row_no,
        (east_m_s + prev_east_m_s) / 2 as east,
        (north_m_s + prev_north_m_s) / 2 as north,
        {{ norm('east', 'north') }} as speed_m_s,
        leg_east_m - east * gap_s as miss_east_m,
        leg_north_m - north * gap_s as miss_north_m,
        if(speed_m_s > 0, east / speed_m_s, 1) as ahead_east,
        if(speed_m_s > 0, north / speed_m_s, 0) as ahead_north,
        noise_m + gap_s * (
            0.02 + speed_m_s * 0.01
            + 0.15 * {{ norm('east_m_s - prev_east_m_s', 'north_m_s - prev_north_m_s') }}
        ) as spread_m,
        abs({{ later_by_s }}) as uneven_s,
        speed_m_s * (2 + slack_s + if(uneven_s <= 20, uneven_s, 0)) as slack_m
    from {{ ref('ship_legs') }}
    where
        not is_derived and not prev_is_derived and gap_s <= earshot_s
        and {{ norm('miss_east_m', 'miss_north_m') }} > 150
),

paired as (
    select
        into_run.mmsi,
        into_run.ship_no,
        into_run.row_no,
        lengths.n_reports,
        {% for leg, side in [('into_run', 'in'), ('out_of_run', 'out')] %}
        {{ misfit(
            '%s.miss_east_m * %s.ahead_east + %s.miss_north_m * %s.ahead_north' % (leg, leg, leg, leg),
            '%s.miss_east_m * %s.ahead_north - %s.miss_north_m * %s.ahead_east' % (leg, leg, leg, leg),
            leg ~ '.spread_m',
            leg ~ '.slack_m'
        ) }} as {{ side }}_misfit,
        {% endfor %}
        into_run.miss_east_m + out_of_run.miss_east_m as left_east_m,
        into_run.miss_north_m + out_of_run.miss_north_m as left_north_m,
        {{ misfit(
            'left_east_m * into_run.ahead_east + left_north_m * into_run.ahead_north',
            'left_east_m * into_run.ahead_north - left_north_m * into_run.ahead_east',
            norm('into_run.spread_m', 'out_of_run.spread_m'),
            norm('into_run.slack_m', 'out_of_run.slack_m')
        ) }} as left_misfit
    from missed as into_run
    cross join (values (1), (2), (3)) as lengths (n_reports)
    inner join missed as out_of_run
        on
            into_run.mmsi = out_of_run.mmsi and into_run.ship_no = out_of_run.ship_no
            and into_run.row_no + lengths.n_reports = out_of_run.row_no
)

select
    mmsi,
    ship_no,
    row_no,
    n_reports,
    in_misfit + out_misfit - 1.2 * left_misfit - 3.7 - 0.5 * n_reports as evidence
from paired
where evidence > 0
