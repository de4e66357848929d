-- One row: the seconds between the reports that the map takes, to have about `most`; 0 for all.
{% from 'method/formulas.jinja' import seconds %}
with

moving as (
    select
        {{ seconds(
            'greatest(start_ts, %s)' % filters.start | literal,
            'least(end_ts, %s)' % filters.end | literal
        ) }} as shown_s,
        n_reports * shown_s / nullif({{ seconds('start_ts', 'end_ts') }}, 0) as n_shown
    from {{ ref('drawn') }}
    where state not in ('stopped', 'unheard')
)

select
    if(sum(n_shown) > {{ most | literal }}, ceil(sum(shown_s) / {{ most | literal }}), 0)::bigint
from moving
