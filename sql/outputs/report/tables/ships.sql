-- One row per vessel that the page names.
with

drawn as (
    select
        mmsi,
        bool_and(is_drawn) as is_whole
    from {{ ref('spans') }}
    group by mmsi
)

select
    vessels.mmsi,
    left(coalesce(vessels.vessel_id, vessels.mmsi::varchar), {{ most_chars | literal }}) as id,
    left(vessels.name, {{ most_chars | literal }}) as name,
    vessels.ship_category,
    {{ 'vessels.flag' if has_flags else 'null::varchar' }} as flag,
    round(vessels.length_m, 1) as length_m,
    coalesce({{ 'vessels.is_shared' if has_timeline else 'null' }}, false) as is_shared,
    coalesce(drawn.is_whole, true) as is_whole
from {{ ref('vessels') }} as vessels
semi join named on vessels.mmsi = named.id
left join drawn on vessels.mmsi = drawn.mmsi
order by vessels.mmsi
