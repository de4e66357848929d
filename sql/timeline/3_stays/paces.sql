-- One row per believed report with no SOG, with the speed that its positions give: the lesser of
-- those before and after it. Each is taken over about a minute, so that noise is no movement.
{% from 'timeline/units.jinja' import knot, metres %}
with

placed as (
    select
        mmsi,
        ship_no,
        row_no,
        sog,
        earshot_s,
        { 'time_s': epoch_us(ts) / 1e6, 'lat': lat, 'lon': lon } as own
    from {{ ref('believed') }}
    where
        mmsi in (
            select lacking.mmsi from {{ ref('believed') }} as lacking
            where lacking.sog is null
        )
),

surrounded as (
    select
        *,
        first_value(own) over (by_ship range 90 preceding) as earliest,
        last_value(own) over (by_ship range between current row and 90 following) as latest,
        if(earliest = own, lag(own) over by_ship, earliest) as earlier,
        if(latest = own, lead(own) over by_ship, latest) as later
    from placed
    window by_ship as (partition by mmsi, ship_no order by own.time_s)
    qualify sog is null
)

select
    mmsi,
    ship_no,
    row_no,
    least(
        {% for other in ['earlier', 'later'] %}
        case
            when abs({{ other }}.time_s - own.time_s) <= earshot_s
                then
                    {{ metres(other ~ '.lat', other ~ '.lon', 'own.lat', 'own.lon') }}
                    / abs({{ other }}.time_s - own.time_s) / {{ knot }}
        end,
        {% endfor %}
        null
    ) as speed_kn
from surrounded
