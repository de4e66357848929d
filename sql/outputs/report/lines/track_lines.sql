-- One row per track of a wanted vessel that may show in the report.
{% from 'outputs/report/terms.jinja' import is_wanted, may_show %}
select
    track_id as line_id,
    mmsi,
    1 as ship_no,
    if(is_accepted, 'track', 'rejected') as state,
    start_ts,
    end_ts,
    n_points as n_reports
from {{ ref('tracks') }}
where {{ is_wanted('mmsi', ref('wanted_vessels')) }} and {{ may_show(filters) }}
