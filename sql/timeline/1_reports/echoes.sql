-- One row per position, with whether it only repeats one of the four reports before it: it has the
-- same place, and either the same instant, or the same speed and course less than 2 s later.
{% from 'timeline/units.jinja' import report_order %}
with

keyed as (
    select
        *,
        if(reason is null, mmsi, null) as own_mmsi
    from {{ ref('heard') }}
    {% if is_presorted %}
    where reason is null
    {% endif %}
)

select
    * exclude (own_mmsi),
    case when epoch_us(ts) - epoch_us(lag(ts) over by_vessel) < 2000000 then (
        false
        {% for n in [1, 2, 3, 4] %}
        or (
            lag(lat, {{ n }}) over by_vessel = lat and lag(lon, {{ n }}) over by_vessel = lon
            and lag(own_mmsi, {{ n }}) over by_vessel = own_mmsi
            and epoch_us(ts) - epoch_us(lag(ts, {{ n }}) over by_vessel) < case
                when lag(sog, {{ n }}) over by_vessel is distinct from sog then 1
                when lag(cog, {{ n }}) over by_vessel is distinct from cog then 1
                else 2000000
            end
        )
        {% endfor %}
    ) end is true as is_echo
from keyed
window by_vessel as ({{ presorted('partition by mmsi, reason order by ' ~ report_order) }})
