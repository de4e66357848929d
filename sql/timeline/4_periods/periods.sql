-- One row per period of a ship, from its report `from_no` to its report `to_no`. The last report of
-- one period is the first of the next. `calls` is an Arrow table of calling_places.sql.
{% from 'macros.jinja' import vessel_serial %}
{% from 'method/formulas.jinja' import seconds %}
{% from 'timeline/units.jinja' import knot, top_m_s, utmost_m_s %}
with

ship_ends as (
    select
        mmsi,
        ship_no,
        max(last_no) as last_no
    from {{ ref('spells') }}
    group by mmsi, ship_no
),

-- A stay that the edge of the data cuts short may have been of any length, so it counts too.
lasting as (
    select stays.*
    from {{ ref('stays') }} as stays
    inner join ship_ends using (mmsi, ship_no)
    where
        stays.duration_s >= {{ settings.stop_duration | literal }}
        {% if not settings.is_given('stop_duration') %}
        or (stays.duration_s >= 60 and stays.cube_no in (select calls.cube_no from calls))
        or stays.from_no = 1 or stays.to_no = ship_ends.last_no
        {% endif %}
),

-- A ship's time is covered by its spells, and by the legs that lead into them.
steps as (
    select
        mmsi,
        ship_no,
        first_no as from_no,
        last_no as to_no,
        start_ts,
        end_ts,
        start_lat,
        start_lon,
        end_lat,
        end_lon,
        top_sog,
        inside_um as distance_um
    from {{ ref('spells') }}
    where last_no > first_no
    union all
    select
        mmsi,
        ship_no,
        first_no - 1 as from_no,
        first_no as to_no,
        lag(spells.end_ts) over by_ship as start_ts,
        spells.start_ts as end_ts,
        lag(spells.end_lat) over by_ship as start_lat,
        lag(spells.end_lon) over by_ship as start_lon,
        spells.start_lat as end_lat,
        spells.start_lon as end_lon,
        top_sog,
        lead_in_um as distance_um
    from {{ ref('spells') }} as spells
    window by_ship as (partition by mmsi, ship_no order by first_no)
    qualify first_no > 1
),

stated as (
    select
        steps.*,
        silences.row_no is not null as is_silence,
        case when steps.to_no <= lasting.to_no then lasting.from_no end as stay_no,
        -- What the steps of one piece have in common.
        coalesce(stay_no, -silences.row_no, 0) as label
    from steps
    asof left join lasting
        on
            steps.mmsi = lasting.mmsi and steps.ship_no = lasting.ship_no
            and steps.from_no >= lasting.from_no
    left join {{ ref('silences') }} as silences
        on
            steps.mmsi = silences.mmsi and steps.ship_no = silences.ship_no
            and steps.to_no = silences.row_no
),

ranked as (
    select
        *,
        row_number() over (partition by mmsi, ship_no order by from_no)
        - row_number() over (partition by mmsi, ship_no, label order by from_no) as run_no
    from stated
),

pieces as (
    select
        mmsi,
        ship_no,
        min(stay_no) as stay_no,
        case when label > 0 then 'stopped' when label < 0 then 'unheard' else 'under_way' end
            as state,
        label <= 0 and sum(distance_um) <= 10e9
        and sum(distance_um) / 1e6 / {{ seconds('min(start_ts)', 'max(end_ts)') }}
        > least(greatest(1.1 * max(top_sog) * {{ knot }}, {{ top_m_s }}), {{ utmost_m_s }})
            as is_too_fast,
        sum(if(is_silence, epoch_us(end_ts) - epoch_us(start_ts), 0)) as unheard_us,
        min(from_no) as from_no,
        max(to_no) as to_no,
        min(start_ts) as start_ts,
        max(end_ts) as end_ts,
        {% for part in ['lat', 'lon'] %}
        arg_min(start_{{ part }}, from_no) as start_{{ part }},
        arg_max(end_{{ part }}, from_no) as end_{{ part }},
        {% endfor %}
        sum(distance_um) as distance_um
    from ranked
    group by mmsi, ship_no, label, run_no
),

-- A few reports whose stamps are seconds off can seem faster than a ship. They are no period of
-- their own, and go with the one before.
absorbed as (
    select
        *,
        greatest(count(case when not is_too_fast then 1 end) over so_far, 1) as period_no
    from pieces
    window so_far as (partition by mmsi, ship_no order by from_no)
),

merged as (
    select
        mmsi,
        ship_no,
        min(stay_no) as stay_no,
        arg_min(state, (is_too_fast, from_no)) as state,
        sum(unheard_us) / 1e6 as unheard_s,
        min(from_no) as from_no,
        max(to_no) as to_no,
        min(start_ts) as start_ts,
        max(end_ts) as end_ts,
        {% for part in ['lat', 'lon'] %}
        arg_min(start_{{ part }}, from_no) as start_{{ part }},
        arg_max(end_{{ part }}, from_no) as end_{{ part }},
        {% endfor %}
        sum(distance_um) as distance_um
    from absorbed
    group by mmsi, ship_no, period_no
),

numbered as (
    select
        *,
        row_number() over by_vessel as period_no,
        count(stay_no) over by_vessel as stop_no
    from merged
    window by_vessel as (partition by mmsi order by start_ts, ship_no)
)

select
    * exclude (period_no, stop_no, distance_um),
    {{ vessel_serial('period_no') }} as period_id,
    case when state = 'stopped' then {{ vessel_serial('stop_no') }} end as stop_id,
    {{ seconds('start_ts', 'end_ts') }} as duration_s,
    if(state = 'stopped', 0, distance_um)::bigint as distance_um
from numbered
