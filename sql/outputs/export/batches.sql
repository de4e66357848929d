-- One row per batch of lines: a range of ids with about `max_rows` vertices.
with

sizes as materialized (
    select
        {{ key }} as id,
        st_npoints(geom) as n_vertices
    from {{ ref('exported') }}
),

batched as (
    select
        id,
        sum(n_vertices) over (order by id) // {{ max_rows }} as batch
    from sizes
)

select
    min(id) as first_id,
    max(id) as last_id
from batched
group by batch
order by batch
