-- One row per run of up to three reports, of a ship with no reported velocity, that is likely
-- false: its way would be far smoother with the run moved back as one. A corner or a sprint is no
-- such run, since the ship does not return from those to the line that it left.
-- noqa: disable=RF02
{% from 'timeline/2_judge/turns.jinja' import total, turn %}
{% from 'timeline/units.jinja' import degree_m, norm %}
{% set parts = ['east_m', 'north_m', 'gap_s'] %}
with

legs as materialized (
    select
        mmsi,
        ship_no,
        series,
        chunk_no,
        row_no,
        ts,
        is_derived,
        noise_m,
        leg_east_m as east_m,
        leg_north_m as north_m,
        case when gap_s <= earshot_s then gap_s end as gap_s,
        floor(lon * cos(radians(round(lat))) * {{ degree_m }} / 100)::integer as cell_x,
        floor(lat * {{ degree_m }} / 100)::integer as cell_y
    from {{ ref('ship_legs') }}
    where
        series in (
            select lacking.series from {{ ref('ship_legs') }} as lacking
            where lacking.is_derived
        )
),

-- Ships keep to their fairways and piers, while a false position falls anywhere.
familiar as (
    select
        series,
        ship_no,
        cell_x,
        cell_y,
        (max(ts) > min(ts) + interval 15 minute)::integer as is_familiar
    from legs
    group by series, ship_no, cell_x, cell_y
),

-- Along a run of consecutive numbers, this difference stays the same.
numbered as (
    select
        *,
        row_no - row_number() over (partition by mmsi, ship_no order by row_no) as run_no
    from legs
),

-- Leg 0 ends at the run's first report.
surrounded as materialized (
    select
        mmsi,
        ship_no,
        series,
        row_no,
        is_derived,
        noise_m,
        lag(chunk_no, 2) over by_ship = chunk_no as is_inside_chunk,
        {% for n in range(4) %}
        lead(is_familiar, {{ n }}) over by_ship as leg{{ n }}_is_familiar,
        {% endfor %}
        {% for part in parts %}
        lag({{ part }}) over by_ship as before_{{ part }},
        {% for n in range(5) %}
        lead({{ part }}, {{ n }}) over by_ship as leg{{ n }}_{{ part }},
        {% endfor %}
        {% endfor %}
        lag(is_familiar) over by_ship as before_is_familiar
    from numbered
    inner join familiar using (series, ship_no, cell_x, cell_y)
    window by_ship as (partition by mmsi, ship_no, run_no order by row_no)
),

liveliness as (
    select
        series,
        ship_no,
        coalesce(quantile_disc(
            {{ norm(
                'leg0_east_m / leg0_gap_s - before_east_m / before_gap_s',
                'leg0_north_m / leg0_gap_s - before_north_m / before_gap_s'
            ) }},
            0.5
        ) filter (is_inside_chunk), 0) as usual_change_m_s,
        avg(leg0_is_familiar) as familiar_share
    from surrounded
    group by series, ship_no
),

{% for k in [1, 2, 3] %}
{% set legs = ['leg0', 'leg1', 'leg2', 'leg3'][:k + 1] %}
{% set out = legs[k] %}
-- Where the run's first and last reports lie, from a straight way that passes them by.
runs_of_{{ k }} as (
    select
        *,
        {% for part in parts %}
        {{ total(legs, part) }} as bypass_{{ part }},
        {% endfor %}
        {% for axis in ['east', 'north'] %}
        leg0_{{ axis }}_m - bypass_{{ axis }}_m * leg0_gap_s / bypass_gap_s as first_{{ axis }}_m,
        bypass_{{ axis }}_m * {{ out }}_gap_s / bypass_gap_s - {{ out }}_{{ axis }}_m
            as last_{{ axis }}_m,
        (first_{{ axis }}_m + last_{{ axis }}_m) / 2 as off_{{ axis }}_m,
        {% endfor %}
        {{ total(legs[:k], 'is_familiar') }} as n_familiar
    from surrounded
    where
        is_derived
        and {{ norm('first_east_m', 'first_north_m') }} > 100
        and {{ norm('last_east_m', 'last_north_m') }} > 100
        and first_east_m * last_east_m + first_north_m * last_north_m > 0
),

{% endfor %}
-- Log-odds. The weights were fitted to faults planted in harbour and coastal traffic.
weighed as (
    {% for k in [1, 2, 3] %}
    {% set names = ['before', 'leg0', 'leg1', 'leg2', 'leg3', 'leg4'][:k + 3] %}
    {% set moves = [0, -1] + [0] * (k - 1) + [1, 0] %}
    select
        mmsi,
        ship_no,
        row_no,
        {{ k }} as n_reports,
        1.2 * {{ k }} - 5.2
        {% for n in range(k + 2) %}
        + 0.8 * {{ turn(names[n], names[n + 1]) }}
        - 0.9 * {{ turn(names[n], names[n + 1], moves[n], moves[n + 1]) }}
        {% endfor %}
        - 3 * familiar_share
        + 2 * ln(least({{ norm('off_east_m', 'off_north_m') }} / 500, 1))
        + if(n_familiar = 0, before_is_familiar + leg{{ k }}_is_familiar, -n_familiar) as evidence
    from runs_of_{{ k }}
    inner join liveliness using (series, ship_no)
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
)

select * from weighed
where evidence > 0
