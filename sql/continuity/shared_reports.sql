-- One row per report of an MMSI that several ships use, in the order of `legs`.
select
    mmsi,
    {% for column in motion %}
    {{ column }},
    {% endfor %}
from {{ ref('shared_motion') }}
