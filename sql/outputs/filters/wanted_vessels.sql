-- One row per vessel of the MMSIs and types that were asked for.
select mmsi
from {{ ref('vessels') }}
where
    true
    {% if mmsis %}
    and mmsi in {{ mmsis | literal }}
    {% endif %}
    {% if filters.ship_type %}
    and (
        ship_category in {{ filters.ship_type | literal }}
        or ship_type::varchar in {{ filters.ship_type | literal }}
    )
    {% endif %}
