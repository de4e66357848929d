-- One row per time that a ship is on a boundary or a gate, or begins or ends a stretch in a zone.
-- `n_clear` counts its reports so far that lay beyond the margin: between two events with the same
-- count, it never got clear of the line.
{% from 'answers/terms.jinja' import longitude %}
with

found as (
    select
        zone_id,
        mmsi,
        ship_no,
        leg_no,
        share,
        leftward,
        0 as turn
    from {{ ref('brushes') }}
    where share is not null
    union all
    select
        zone_id,
        point_id.mmsi,
        point_id.ship_no,
        point_id.leg_no,
        0 as share,
        0 as leftward,
        if(point_id.is_start, -1, 1) as turn
    from {{ ref('ends_inside') }}
),

on_line as (
    select
        zone_id,
        mmsi,
        ship_no,
        leg_no,
        row_number() over (partition by zone_id, mmsi, ship_no order by leg_no) as n_on_line
    from {{ ref('brushes') }}
    where is_on_line
    group by zone_id, mmsi, ship_no, leg_no
),

counted as (
    select
        found.*,
        found.leg_no - coalesce(on_line.n_on_line, 0) as n_clear
    from found
    asof left join on_line
        on
            found.zone_id = on_line.zone_id and found.mmsi = on_line.mmsi
            and found.ship_no = on_line.ship_no and found.leg_no >= on_line.leg_no
)

select
    counted.*,
    zones.name as zone_name,
    zones.kind,
    zones.margin_m,
    legs.stretch_no,
    legs.is_break,
    legs.stop_id,
    legs.state = 'unheard' as is_unheard,
    legs.ts + to_microseconds((counted.share * legs.duration_s * 1e6)::bigint) as ts,
    legs.lat + counted.share * (legs.next_lat - legs.lat) as lat,
    {{ longitude('legs.lon + counted.share * (legs.next_lon - legs.lon)') }} as lon,
    counted.share * legs.length_m as along_m,
    legs.sailed_um + (counted.share * legs.step_um)::bigint as sailed_um,
    legs.unheard_us + (counted.share * legs.step_unheard_us)::bigint as unheard_us,
    coalesce(
        if(is_unheard, null, legs.sog + counted.share * (legs.next_sog - legs.sog)), legs.pace_kn
    ) as speed_kn
from counted
inner join {{ ref('logged_legs') }} as legs using (mmsi, ship_no, leg_no)
inner join {{ ref('zones') }} as zones using (zone_id)
