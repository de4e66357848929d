-- One row per chosen call that began in the period.
{% from 'outputs/filters/terms.jinja' import during %}
select * from {{ ref('calls') }}
where {{ during(filters, 'arrival_ts') }}
