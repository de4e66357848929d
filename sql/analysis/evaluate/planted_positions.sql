-- One row per report of the planted copy, shaped like `positions`.
-- The filter asks only of a file whether it has SOG, so any file of the right kind will do.
select
    mmsi,
    ts,
    lat,
    lon,
    sog,
    cog,
    null::smallint as heading,
    null::tinyint as nav_status,
    null::tinyint as msg_type,
    second,
    null::varchar as station,
    case
        when sog is null
            then (
                select min(files.file_id) from {{ ref('files') }} as files
                where not files.has_sog
            )
        else -1
    end as file_id
from {{ ref('truth') }}
