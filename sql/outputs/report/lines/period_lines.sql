-- One row per period of a wanted ship's timeline that may show in the report.
{% from 'answers/terms.jinja' import is_ship %}
{% from 'outputs/report/terms.jinja' import is_wanted, may_show %}
select
    period_id as line_id,
    mmsi,
    ship_no,
    state,
    start_ts,
    end_ts,
    n_reports
from {{ ref('timeline') }}
where
    {{ is_ship('mmsi') }}
    and {{ is_wanted('mmsi', ref('wanted_vessels')) }}
    and {{ may_show(filters) }}
