-- One row per part of a line that a map draws, simplified, in a fixed order.
{% from 'outputs/plot/frame.jinja' import parts, touches %}
with

drawn as (
    select
        lines.track_id,
        lines.mmsi,
        lines.ship_category,
        lines.start_ts,
        st_simplify(lines.geom, {{ tolerance_deg | literal }}) as simple
    from {{ ref('lines') }} as lines
    inner join {{ ref('periods') }} as periods
        on lines.mmsi = periods.mmsi and lines.start_ts < periods.starts_before
    {% if is_framed %}
    where {{ touches(west, south, east, north) }}
    {% endif %}
),

parted as (
    select
        * exclude (simple),
        {{ parts('simple') }} as vertices
    from drawn
)

select
    parted.track_id,
    parted.ship_category,
    vessels.length_bin_m,
    parted.vertices
from parted
inner join {{ ref('vessels') }} as vessels on parted.mmsi = vessels.mmsi
where len(parted.vertices) > 0
order by parted.track_id, parted.start_ts, hash(parted.vertices)
