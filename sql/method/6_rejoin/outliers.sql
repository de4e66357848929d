-- One row per report of a dropped segment, and per report that the method dropped before it cut.
with

dropped as (
    select
        mmsi,
        unnest(range(row_no, row_no + n_reports)) as row_no,
        reason
    from {{ ref('verdicts') }}
    where reason is not null
)

select
    legs.mmsi,
    legs.ts,
    legs.lat,
    legs.lon,
    dropped.reason
from {{ ref('legs') }} as legs
inner join dropped on legs.mmsi = dropped.mmsi and legs.row_no = dropped.row_no
{% if is_screened %}
union all
select
    mmsi,
    ts,
    lat,
    lon,
    reason
from {{ ref('judged_reports') }}
where reason is not null
{% endif %}
order by mmsi, ts
