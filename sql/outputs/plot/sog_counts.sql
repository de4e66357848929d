-- One row per step of reported speed: its positions, and those below and above the speed filter.
select
    floor(least(sog, {{ top | literal }}) / {{ step | literal }})::integer as cell,
    count(*) as n,
    count(case when sog < {{ settings.min_sog | literal }} then 1 end) as n_slow,
    count(case when sog > {{ settings.sog_cap | literal }} then 1 end) as n_fast
from {{ ref('positions') }}
where sog >= 0
group by all
order by all
