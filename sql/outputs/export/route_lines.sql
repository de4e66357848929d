-- One row per route, with the straight line between its places; in two parts across 180°.
{% from 'method/formulas.jinja' import wrapped %}
with

ends as (
    select
        routes.*,
        st_point(origin.lon, origin.lat) as tail,
        st_point(destination.lon, destination.lat) as head,
        abs(destination.lon - origin.lon) > 180 as is_across,
        180 * sign(origin.lon) as edge_lon,
        origin.lat + (destination.lat - origin.lat) * coalesce(
            (edge_lon - origin.lon) / nullif({{ wrapped('destination.lon - origin.lon') }}, 0), 0
        ) as edge_lat
    from {{ ref('routes') }} as routes
    inner join {{ ref('places') }} as origin on routes.origin_place_id = origin.place_id
    inner join {{ ref('places') }} as destination
        on routes.destination_place_id = destination.place_id
)

select
    * exclude (tail, head, is_across, edge_lon, edge_lat),
    case
        when is_across
            then st_collect([
                st_makeline(tail, st_point(edge_lon, edge_lat)),
                st_makeline(st_point(-edge_lon, edge_lat), head)
            ])
        else st_makeline(tail, head)
    end as geom
from ends
