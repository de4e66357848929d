-- One row per span: the part of a period or a track that lies in the report's period and box.
{% from 'outputs/filters/terms.jinja' import during %}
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
    -- In a silence, the ship was heard only at the ends, unless those were cut off.
    chosen.state != 'unheard'
    or all_spans.start_s < epoch(chosen.start_ts) + 1e-4 as start_heard,
    chosen.state != 'unheard' or (
        all_spans.end_s > epoch(chosen.end_ts) - 1e-4 and {{ during(filters, 'chosen.end_ts') }}
    ) as end_heard,
    all_spans.line_id in (select shown.line_id from {{ ref('drawn') }} as shown) as is_drawn
from all_spans
inner join {{ ref('lines') }} as chosen on all_spans.line_id = chosen.line_id
