-- One row per spell: a ship's consecutive reports in five minutes of the clock, all still or all
-- moving. Every silence lies between two spells, and so does a leap from one still place to
-- another. This has what the spell's first report tells.
-- noqa: disable=RF02
{% from 'timeline/units.jinja' import metres %}
{% set still_kn = settings.stop_speed %}
{% set radius = settings.stop_radius %}
with

resting as (
    select
        mmsi,
        ship_no,
        row_no + steps.step as row_no,
        bool_or(steps.step = 0) as is_resting,
        bool_or(steps.step = 1) as was_resting
    from {{ ref('rests') }}
    cross join (values (0), (1)) as steps (step)
    group by all
),

marked as (
    select
        paced.*,
        is_resting is true or (speed_kn < {{ still_kn | literal }}) is true as is_still,
        was_resting is true or (prev_speed_kn < {{ still_kn | literal }}) is true as was_still,
        absences.row_no is not null as was_away
    from {{ ref('paced') }} as paced
    left join resting using (mmsi, ship_no, row_no)
    left join {{ ref('absences') }} as absences using (mmsi, ship_no, row_no)
),

starts as (
    select
        *,
        case
            when is_still != was_still or was_away or row_no = 1 then true
            -- A degree is never more than 112 km, which spares most rows the trigonometry.
            when
                is_still
                and (abs(lat - prev_lat) + abs(lon - prev_lon)) * 112e3 > {{ radius | literal }}
                then {{ metres('prev_lat', 'prev_lon', 'lat', 'lon') }} > {{ radius | literal }}
            else false
        end as is_new_run
    from marked
    where is_new_run or epoch_ms(ts) // 300000 != epoch_ms(prev_ts) // 300000
)

select
    mmsi,
    ship_no,
    row_no as first_no,
    coalesce(lead(row_no) over (partition by mmsi, ship_no order by row_no) - 1, ship_ends.last_no)
        as last_no,
    ts as start_ts,
    lat as start_lat,
    lon as start_lon,
    is_still,
    was_away,
    is_new_run,
    gap_s as lead_in_s,
    {{ metres('prev_lat', 'prev_lon', 'lat', 'lon') }} as lead_in_m
from starts
inner join {{ ref('ship_ends') }} as ship_ends using (mmsi, ship_no)
