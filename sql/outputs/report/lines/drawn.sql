-- One row per line that the map has room for: ship after ship, up to `most` lines.
{% from 'outputs/report/terms.jinja' import by_lot %}
select *
from {{ ref('lines') }}
order by {{ by_lot }}, start_ts, line_id
limit {{ most | literal }}
