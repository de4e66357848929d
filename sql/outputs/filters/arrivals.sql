-- One row per kept call that began in the period. A trip counts with such a call, and so only once.
{% from 'outputs/filters/terms.jinja' import during %}
select * from {{ ref('calls') }}
where {{ during(filters, 'arrival_ts') }}
