-- One row per row of a wanted ship that overlaps the period, and that reaches into the box at some
-- time. A voyage has no stored line, so the box is left to `missed`.
-- noqa: disable=LT02
{% from 'outputs/filters/terms.jinja' import inside, is_of_call, meets, overlaps, spans %}
{% set start_ts, end_ts = spans.get(what, ('start_ts', 'end_ts')) %}
select items.*
from {{ ref('items') }} as items
where
    {{ overlaps(filters, 'items.' ~ start_ts, 'items.' ~ end_ts) }}
    {% if filters.names_ships or filters.where %}
    and (
        items.mmsi in (select wanted.mmsi from {{ ref('wanted_vessels') }} as wanted)
        {% if what == 'encounters' %}
        or items.other_mmsi in (select wanted.mmsi from {{ ref('wanted_vessels') }} as wanted)
        {% endif %}
    )
    {% endif %}
    {% if not filters.bbox or what == 'voyages' %}
    {% elif what in ('tracks', 'timeline', 'zones') %}
    and {{ meets(filters, 'items.geom') }}
    {% elif what == 'port_calls' %}
    and exists (
        select 1 from {{ ref('stops') }} as stops
        where {{ is_of_call('stops', 'items') }} and {{ inside(filters, 'stops.lat', 'stops.lon') }}
    )
    {% elif what == 'zone_visits' %}
    and (
        {{ inside(filters, 'items.entry_lat', 'items.entry_lon') }}
        or {{ inside(filters, 'items.exit_lat', 'items.exit_lon') }}
        or items.zone_id in (
            select zones.zone_id from {{ ref('zones') }} as zones
            where {{ meets(filters, 'zones.geom') }}
        )
    )
    {% else %}
    and {{ inside(filters, 'items.lat', 'items.lon') }}
    {% endif %}
