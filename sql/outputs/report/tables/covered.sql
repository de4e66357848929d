-- One row: from the first report of any vessel to the last, within the build's period and the
-- report's.
select
    epoch(
        greatest(min(first_ts), {{ settings.start | literal }}, {{ filters.start | literal }})
    ) as first_s,
    epoch(least(max(last_ts), {{ settings.end | literal }}, {{ filters.end | literal }})) as last_s
from {{ ref('vessels') }}
