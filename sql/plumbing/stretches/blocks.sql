-- One row per stretch and block of reports that it touches.
-- A report's `fix_no`, less the shift, counts from 1 among all that have the same `keys`.
{% from 'timeline/units.jinja' import block_no, blocks %}
with

blocks as (
    select
        *,
        sum(last_no - first_no + 1) over so_far as n_so_far,
        first_no + 2 as third_no,
        {{ blocks('first_no', 'last_no') }} as block_no
    from {{ ref('stretches') }}
    window so_far as (partition by {{ keys | join(', ') }} order by first_no)
)

select
    * exclude (n_so_far),
    last_no - n_so_far::bigint as {{ shift }},
    block_no <= {{ block_no('third_no') }} or block_no = {{ block_no('last_no') }} as has_rim
from blocks
