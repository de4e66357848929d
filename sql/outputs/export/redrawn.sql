-- One row per chosen track, period or voyage, with its new line. A stop keeps its point.
select
    {% if what == 'voyages' %}
    chosen.*,
    {% else %}
    chosen.* exclude (chosen.geom),
    {% endif %}
    coalesce(shaped.geom, {{ 'null' if what == 'voyages' else 'chosen.geom' }}) as geom
from {{ ref('chosen') }} as chosen
left join {{ ref('shaped') }} as shaped on chosen.{{ key }} = shaped.track_id
