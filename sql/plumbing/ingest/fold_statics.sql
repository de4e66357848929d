-- One row per distinct static report of the file just read.
insert into {{ ref('static_reports') }} by name
select
    * exclude (ts, last_ts, n_reports),
    min(ts) as ts,
    max(last_ts) as last_ts,
    sum(n_reports) as n_reports
from incoming_statics
group by all
order by all
