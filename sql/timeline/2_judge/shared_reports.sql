-- One row per report of the series that several ships share, by series and time.
select
    series,
    row_no,
    {% for column in motion %}
    {{ column }},
    {% endfor %}
from {{ ref('motion') }}
where
    series between {{ series | min | literal }} and {{ series | max | literal }}
    and series in (select unnest({{ series | literal }}))
order by series, row_no
