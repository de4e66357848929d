-- One row per metric and length bin, and one per metric for all vessels pooled (bin NULL), with
-- the quantiles that bound it: the first five lines of algorithm 1.
{% from 'method/formulas.jinja' import denoised, metrics %}
{% set alpha = settings.alpha %}
with

-- The gap has one limit for all lengths.
gaps as (
    select
        count(gap_s) as n_pairs,
        quantile_cont(gap_s, {{ (1 - alpha) | literal }}) as upper,
        {{ denoised('quantile_cont(gap_s, 0.95::double)') }} as longest_usual_s
    from {{ ref('legs') }}
),

-- The longest 5% of gaps say little about manoeuvres, whatever α is.
usual_legs as (
    select legs.*
    from {{ ref('legs') }} as legs
    where legs.gap_s <= (select gaps.longest_usual_s from gaps)
),

usual_values as (
    {% for metric in metrics if metric != 'gap_s' %}
    {{ '' if loop.first else 'union all' }}
    select
        length_bin_m,
        '{{ metric }}' as metric,
        {{ metric }} as value
    from usual_legs
    {% endfor %}
),

ranked as (
    select
        length_bin_m,
        metric,
        metric in ('turn_rate_deg_s', 'speed_deviation_kn') as is_two_sided,
        count(value) as n_pairs,
        quantile_cont(value, {{ [alpha / 2, 1 - alpha / 2, 1 - alpha] | literal }}) as q
    from usual_values
    group by metric, rollup (length_bin_m)
    -- Vessels of unknown length count in the pooled row alone.
    having grouping(length_bin_m) = 1 or length_bin_m is not null
)

select
    length_bin_m,
    metric,
    n_pairs,
    if(is_two_sided, q[1], null) as lower,
    if(is_two_sided, q[2], q[3]) as upper
from ranked
union all
select
    null as length_bin_m,
    'gap_s' as metric,
    n_pairs,
    null as lower,
    upper
from gaps
