-- One row per position that the map's frame should hold. Ships with no timeline count only if there
-- is nothing else, for a false MMSI often comes with a false position.
with

followed as (
    {% if has_timeline %}
    select
        lat,
        lon
    from {{ ref('period_spans') }}
    where is_drawn and state = 'stopped'
    union all
    {% endif %}
    select
        lat,
        lon
    from {{ ref('period_vertices' if has_timeline else 'track_vertices') }}
)

select * from followed
union all
select
    lat,
    lon
from {{ ref('ship_totals' if has_timeline else 'dropped') }}
where lat is not null and not exists (select 1 from followed)
