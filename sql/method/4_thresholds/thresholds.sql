-- One row per length bin and metric, with its range. A bin with fewer than 500 values of a metric
-- takes the pooled range. Before use, thresholds/fit.py rounds the bounds as the metrics are.
{% from 'method/formulas.jinja' import metrics %}
with

wanted as (
    select
        bins.length_bin_m,
        metrics.metric
    from unnest([null] || {{ settings.length_bins | literal }}) as bins (length_bin_m)
    cross join unnest({{ metrics | literal }}) as metrics (metric)
)

select
    {{ settings.alpha | literal }} as alpha,
    wanted.length_bin_m,
    wanted.metric,
    coalesce(own.lower, pooled.lower) as lower,
    coalesce(own.upper, pooled.upper) as upper,
    coalesce(own.n_pairs, pooled.n_pairs, 0) as n_pairs,
    if(own.metric is null, 'pooled', 'bin') as source
from wanted
left join {{ ref('quantiles') }} as own
    on wanted.metric = own.metric and wanted.length_bin_m = own.length_bin_m and own.n_pairs >= 500
left join {{ ref('quantiles') }} as pooled
    on wanted.metric = pooled.metric and pooled.length_bin_m is null
order by wanted.length_bin_m nulls first, list_position({{ metrics | literal }}, wanted.metric)
