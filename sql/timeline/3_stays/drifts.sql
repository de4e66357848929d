-- One row per chain in which the ship got somewhere, however slowly: it went beyond the radius, or
-- crept on steadily, or moved at the pace at which it came from the last chain or went to the next.
{% from 'method/formulas.jinja' import seconds %}
{% from 'timeline/units.jinja' import degree_m, knot, metres %}
{% set radius = settings.stop_radius %}
with

measured as (
    select
        mmsi,
        ship_no,
        chain_no,
        {{ degree_m }} / 2 * greatest(
            max(north) - min(south),
            (max(lon_offset + east_offset) - min(lon_offset + west_offset)) * cos(radians(max(lat)))
        ) as reach_m,
        {{ metres(
            'arg_min(start_lat, first_no)', 'arg_min(start_lon, first_no)',
            'arg_max(end_lat, first_no)', 'arg_max(end_lon, first_no)'
        ) }} as net_m,
        net_m / nullif({{ seconds('min(start_ts)', 'max(end_ts)') }}, 0) / {{ knot }} as net_kn,
        max(longest_m) as longest_m,
        arg_min_null(if(was_fast, null, hop_m / hop_s / {{ knot }}), first_no) as hop_kn
    from {{ ref('chains') }}
    group by mmsi, ship_no, chain_no
)

select
    mmsi,
    ship_no,
    chain_no
from measured
window by_ship as (partition by mmsi, ship_no order by chain_no)
qualify
    reach_m > {{ radius | literal }}
    or (net_m > 0.3 * {{ radius | literal }} and net_kn > 0.3 and longest_m < net_m / 2)
    or (
        net_m > 50 and net_kn > 0.1
        and (
            hop_kn / net_kn between 0.3 and 3
            or lead(hop_kn) over by_ship / net_kn between 0.3 and 3
        )
    )
