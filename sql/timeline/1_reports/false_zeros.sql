-- One row per file, vessel and sitting whose SOG of 0 means "not available": it often gets on
-- between two such reports, and to ever new places, which two moored ships under one MMSI do not.
{% from 'method/formulas.jinja' import seconds %}
{% from 'timeline/units.jinja' import knot, metres %}
with

resting as (
    select
        mmsi,
        file_id,
        sitting,
        {{ seconds('prev_ts', 'ts') }} as gap_s,
        case
            -- A degree is never more than 112 km, which spares most rows the trigonometry.
            when (abs(lat - prev_lat) + abs(lon - prev_lon)) * 112e3 < 30 then null
            when
                {{ metres('prev_lat', 'prev_lon', 'lat', 'lon') }}
                between 30 + 1.5 * grain_m + 0.5 * gap_s * {{ knot }} and 30 * gap_s * {{ knot }}
                then (round(lat, 3), round(lon, 3))
        end as new_place
    from {{ ref('fixes') }}
    where sog = 0 and prev_sog = 0 and gap_s between 1 and 900
)

select
    mmsi,
    file_id,
    sitting,
    true as has_false_zeros
from resting
group by mmsi, file_id, sitting
having count(distinct new_place) >= greatest(8, count(*) / 5)
