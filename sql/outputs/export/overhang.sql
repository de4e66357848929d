-- One row: the number of rows and of those that reach beyond the period or the box, and whether any
-- reaches beyond each.
-- noqa: disable=AL05,LT01,LT02,LT06
{% from 'outputs/filters/terms.jinja' import inside, is_of_call, spans, within_box, within_period %}
with

judged as (
    select
        not {{ within_period(filters, *spans.get(what, ('start_ts', 'end_ts'))) }} as is_longer,
        {% if filters.bbox and what in ('tracks', 'timeline', 'voyages') %}
        not {{ within_box(filters, 'items.geom') }} as is_wider
        {% elif filters.bbox and what == 'port_calls' %}
        exists(
            select 1 from {{ ref('stops') }} as stops
            where
                {{ is_of_call('stops', 'items') }}
                and not {{ inside(filters, 'stops.lat', 'stops.lon') }}
        ) as is_wider
        {% elif filters.bbox and what == 'zone_visits' %}
        items.zone_id in (
            select zones.zone_id from {{ ref('zones') }} as zones
            where not {{ within_box(filters, 'zones.geom') }}
        ) as is_wider
        {% else %}
        false as is_wider
        {% endif %}
    from {{ ref('items') }} as items
)

select
    count(*) as n_rows,
    count(case when is_longer or is_wider then 1 end) as n_beyond,
    bool_or(is_longer) as is_any_longer,
    bool_or(is_wider) as is_any_wider
from judged
