-- One row per line of a gate or of a zone's boundary, simplified, up to `most` vertices in all.
{% from 'outputs/filters/terms.jinja' import meets %}
{% from 'outputs/plot/frame.jinja' import parts %}
with

simple as (
    select
        zone_id,
        st_simplify(
            if(kind = 'gate', geom, st_boundary(geom)), {{ tolerance_deg | literal }}
        ) as outline
    from {{ ref('zones') }}
    where {{ meets(filters, 'geom') }}
),

parted as (
    select
        zone_id,
        {{ parts('outline') }} as vertices
    from simple
)

select
    *,
    sum(len(vertices)) over (order by zone_id, hash(vertices)) <= {{ most | literal }} as fits
from parted
where len(vertices) > 0
order by zone_id, hash(vertices)
