-- One row per reason for which reports of one vessel are not in its timeline.
select
    reason,
    sum(n_reports)::bigint as n
from aisduck_work.judge_tally
where mmsi = {{ mmsi | literal }} and reason is not null
group by reason
order by n desc, reason asc
