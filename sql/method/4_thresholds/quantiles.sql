-- One row per length bin of known length, and one for all vessels pooled, with the quantiles
-- of each metric and the number of values they rest on.
select
    length_bin_m,
    {% for name, shares in wanted.items() %}
    count({{ name }}) as n_{{ name }},
    quantile_cont({{ name }}, {{ shares | literal }}) as {{ name }},
    {% endfor %}
from {{ ref('values') }}
{% if max_gap_s is not none %}
where gap_s <= {{ max_gap_s | literal }}
{% endif %}
group by grouping sets ((length_bin_m), ())
having grouping(length_bin_m) = 1 or length_bin_m is not null
