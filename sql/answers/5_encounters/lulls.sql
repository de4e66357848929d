-- One row per hour and thousandth of a degree in which a piece starts, with whether that is too
-- near a port for a rendezvous.
{% from 'timeline/units.jinja' import around, cube, metres %}
{% set side_m = [terms.port_distance, 1000] | max %}
with

hourly as materialized (
    select distinct
        hour_no,
        lat_no,
        lon_no
    from {{ ref('pieces') }}
),

looking as (
    select
        lat_no,
        lon_no,
        lat_no / 1000 as lat,
        lon_no / 1000 as lon,
        {{ cube('lat', 'lon', side_m) }} + unnest({{ around() }}) as near_no
    from hourly
    group by lat_no, lon_no
),

inshore as (
    select distinct
        looking.lat_no,
        looking.lon_no
    from looking
    inner join {{ ref('harbours') }} as harbours
        on looking.near_no = {{ cube('harbours.lat', 'harbours.lon', side_m) }}
    where
        {{ metres('looking.lat', 'looking.lon', 'harbours.lat', 'harbours.lon') }}
        < {{ terms.port_distance | literal }}
)

select
    hourly.*,
    inshore.lat_no is not null as is_inshore
from hourly
left join inshore using (lat_no, lon_no)
