-- One row per length bin that a vessel is in, with its five ranges side by side. An unknown length
-- (bin NULL) takes the pooled ones, and so does a bin that saved thresholds do not name.
{% from 'method/formulas.jinja' import metrics %}
with

bins as (
    select length_bin_m from {{ ref('vessels') }}
    union distinct
    select null as length_bin_m
),

applied as (
    select
        bins.length_bin_m,
        thresholds.metric,
        thresholds.lower,
        thresholds.upper
    from bins
    inner join {{ ref('thresholds') }} as thresholds
        on bins.length_bin_m = thresholds.length_bin_m or thresholds.length_bin_m is null
    qualify 1 = row_number() over (
        partition by bins.length_bin_m, thresholds.metric
        order by thresholds.length_bin_m nulls last
    )
)

select
    length_bin_m,
    {% for metric in metrics %}
    min(lower) filter (where metric = '{{ metric }}') as min_{{ metric }},
    max(upper) filter (where metric = '{{ metric }}') as max_{{ metric }},
    {% endfor %}
from applied
group by length_bin_m
