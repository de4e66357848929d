-- One row: the number of places, and of those that lie outside a frame.
{% from 'outputs/plot/frame.jinja' import inside %}
select
    count(*) as n,
    count(case when not {{ inside(west, south, east, north) }} then 1 end) as n_outside
from {{ ref('places') }}
