-- One row per span: the part of a period or a track that lies in the report's period and box.
with

all_spans as (
    select * from {{ ref('moves') }}
    {% if has_stops %}
    union all by name
    select * from {{ ref('rests') }}
    {% endif %}
)

select
    all_spans.*,
    chosen.mmsi,
    chosen.ship_no,
    chosen.state,
    all_spans.line_id in (select shown.line_id from {{ ref('drawn') }} as shown) as is_drawn
from all_spans
inner join {{ ref('lines') }} as chosen on all_spans.line_id = chosen.line_id
