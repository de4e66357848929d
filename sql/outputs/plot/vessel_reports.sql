-- One row per clean report of a vessel under one method: its track and the tests that began
-- that track here, or its reason to be dropped. Those outside the box are kept, to draw lines to.
{% from 'outputs/filters/terms.jinja' import during, inside %}
with

reports as (
    select
        ts,
        lat,
        lon,
        track_id,
        case when starts_track and cut is not null then cut::varchar else '' end as cut,
        '' as reason
    from {{ ref('points') }}
    union all
    select
        ts,
        lat,
        lon,
        0 as track_id,
        '' as cut,
        reason::varchar as reason
    from {{ ref('outliers') }}
)

select
    *,
    {{ inside(filters, 'lat', 'lon') }} as is_inside
from reports
where {{ during(filters, 'ts') }}
order by ts, lat, lon
