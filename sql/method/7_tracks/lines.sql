-- One row per track, with its vertices in time order.
select
    * exclude (fixes),
    list_transform(list_sort(fixes), lambda f: { 'x': f.x, 'y': f.y }) as vertices
from {{ ref('measures') }}
