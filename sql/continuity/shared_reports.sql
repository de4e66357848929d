-- One row per report of an MMSI that several ships use, by vessel and time.
select
    mmsi,
    row_no,
    {% for column in motion %}
    {{ column }},
    {% endfor %}
from {{ ref('motion') }}
where mmsi in (select shared.mmsi from {{ ref('shared_vessels') }} as shared)
order by mmsi, row_no
