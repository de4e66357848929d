-- One row per visit, as published. A visit meets its legs in blocks of 256, so that no ship's legs
-- are compared with all its visits.
{% from 'method/formulas.jinja' import seconds %}
with

blocks as (
    select
        zone_id,
        mmsi,
        ship_no,
        visit_no,
        entry.leg_no as first_no,
        exit.leg_no as last_no,
        entry.turn != 0 as starts_inside,
        exit.turn != 0 as ends_inside,
        unnest(range(first_no // 256, last_no // 256 + 1)) as block_no
    from {{ ref('visits') }}
),

speeds as (
    select
        blocks.zone_id,
        blocks.mmsi,
        blocks.ship_no,
        blocks.visit_no,
        max(legs.sog) filter (legs.leg_no > blocks.first_no or blocks.starts_inside) as top_sog,
        max(legs.pace_kn) filter (legs.leg_no < blocks.last_no or not blocks.ends_inside)
            as top_pace_kn
    from {{ ref('logged_legs') }} as legs
    inner join blocks
        on
            legs.mmsi = blocks.mmsi and legs.ship_no = blocks.ship_no
            and legs.leg_no // 256 = blocks.block_no
            and legs.leg_no between blocks.first_no and blocks.last_no
    group by all
)

-- noqa: disable=RF01,RF02
select
    zone_id,
    zone_name,
    mmsi,
    ship_no,
    {% for side in ['entry', 'exit'] %}
    {{ side }}.ts as {{ side }}_ts,
    {{ side }}.lat as {{ side }}_lat,
    {{ side }}.lon as {{ side }}_lon,
    {{ side }}.turn = 0 and not {{ side }}.is_unheard as {{ side }}_seen,
    {% endfor %}
    {{ seconds('entry_ts', 'exit_ts') }} as duration_s,
    (exit.sailed_um - entry.sailed_um) / 1852e6 as distance_nm,
    distance_nm * 3600 / nullif(duration_s, 0) as mean_speed_kn,
    coalesce(top_sog, top_pace_kn) as top_speed_kn,
    (exit.unheard_us - entry.unheard_us) / 1e6 as unheard_s,
    exit.leg_no - entry.leg_no + (entry.turn != 0)::integer as n_reports
from {{ ref('visits') }}
inner join speeds using (zone_id, mmsi, ship_no, visit_no)
