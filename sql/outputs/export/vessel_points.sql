-- One row per wanted vessel, at the last of these positions that has a place. With a period or a
-- box, only those that were heard in it.
with

lasts as (
    select
        mmsi,
        max({ 'ts': ts, 'lat': lat, 'lon': lon }) as fix
    from {{ ref('positions') }}
    where abs(lat) <= 90 and abs(lon) <= 180
    group by mmsi
)

select
    vessels.*,
    lasts.fix.lat,
    lasts.fix.lon,
    st_point(lasts.fix.lon, lasts.fix.lat) as geom
from {{ ref('recounted_vessels') }} as vessels
left join lasts on vessels.mmsi = lasts.mmsi
where
    vessels.mmsi in (select wanted.mmsi from {{ ref('wanted_vessels') }} as wanted)
    {% if filters.has_period or filters.bbox %}
    and vessels.n_positions > 0
    {% endif %}
