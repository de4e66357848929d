-- One row: whether the draw leaves any position out.
select
    sum(n_drawn)
    < (select sum(heard.n_positions) from {{ ref('file_vessels') }} as heard) as is_sample
from {{ ref('drawn_vessels') }}
