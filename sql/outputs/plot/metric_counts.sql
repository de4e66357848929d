-- One row per length bin and cell of one metric: its legs, and those outside their bin's range.
-- Cells are even on an asinh scale, which is linear up to `unit` and logarithmic beyond.
{% from 'macros.jinja' import out_of_range %}
{% from 'outputs/filters/terms.jinja' import inside %}
with

legs as (
    select
        length_bin_m,
        {{ metric }} as value
    from {{ ref('legs') }}
    where value is not null and {{ inside(filters, 'lat', 'lon') }}
)

select
    length_bin_m,
    round(asinh(value / {{ unit | literal }}) * {{ per_unit | literal }})::integer as cell,
    count(*) as n,
    count(case when {{ out_of_range(limits, metric, 'value') }} then 1 end) as n_outside
from legs
group by all
order by all
