-- Deletes the rows of the vessels being rebuilt: those on one side of a restart, or all.
delete from {{ ref('rows') }} as doomed
using {{ ref('restarts') }} as restarts
where
    doomed.mmsi = restarts.mmsi
    {% if time %}
    and doomed.{{ time }} {{ '<' if before else '>=' }} restarts.{{ restart }}
    {% endif %}
