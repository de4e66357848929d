-- One row per vessel of the MMSIs and types that were asked for.
{% from 'outputs/filters/terms.jinja' import is_of_type %}
select mmsi
from {{ ref('vessels') }}
where
    {{ is_of_type(filters) }}
    {% if mmsis %}
    and mmsi in (select unnest({{ mmsis | literal }}::bigint[]))
    {% endif %}
