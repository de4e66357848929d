-- One row per length bin and cell of one metric's values. Counts from all buckets add up, so
-- they locate a quantile exactly without the values ever being in one place.
-- A later pass looks only inside the `parents`, the cells that hold a quantile.
with

squeezed as (
    select
        length_bin_m,
        {{ name }} as value,
        -- Rises with the value and stays inside (-1, 1), so cells are few whatever the outliers.
        value / (1 + abs(value)) as place
    from {{ ref('values') }}
    where
        value is not null
        and {{ 'true' if max_gap_s is none else 'gap_s <= ' ~ (max_gap_s | literal) }}
)

select
    coalesce(length_bin_m, -1) as length_bin_m,
    {% if parents %}
    floor(place * {{ parent_scale | literal }}) as parent,
    {% else %}
    0 as parent,
    {% endif %}
    {% if scale %}
    floor(place * {{ scale | literal }}) as cell,
    {% else %}
    value as cell,
    {% endif %}
    count(*) as n,
    min(value) as least_value,
    max(value) as greatest_value
from squeezed
{% if parents %}
where floor(place * {{ parent_scale | literal }}) in (select unnest({{ parents | literal }}))
{% endif %}
group by all
