-- One row per chosen track or voyage, with its new line.
select
    {% if what == 'tracks' %}
    chosen.* exclude (chosen.geom),
    {% else %}
    chosen.*,
    {% endif %}
    shaped.geom
from {{ ref('chosen') }} as chosen
inner join {{ ref('shaped') }} as shaped on chosen.{{ key }} = shaped.track_id
