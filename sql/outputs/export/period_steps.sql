-- One row per resampled or simplified point of the timeline. One on the border of two periods is
-- in both, and stays with the later.
select
    shaped.track_id as period_id,
    shaped.* exclude (track_id) -- noqa: RF02
from {{ ref('shaped') }} as shaped
inner join {{ ref('chosen') }} as chosen on shaped.track_id = chosen.period_id
window same_step as (partition by chosen.mmsi, chosen.ship_no, shaped.ts)
qualify shaped.track_id = max(shaped.track_id) over same_step
