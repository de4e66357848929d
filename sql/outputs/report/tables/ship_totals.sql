-- One row per ship that was heard in the period and the box, with what it did there. One
-- with no timeline has its last position instead.
{% from 'answers/terms.jinja' import is_ship %}
{% from 'outputs/filters/terms.jinja' import during, inside %}
{% from 'outputs/report/terms.jinja' import is_wanted %}
with

followed as (
    select
        mmsi,
        min(case when start_heard then start_s when end_heard then end_s end) as first_s,
        max(case when end_heard then end_s when start_heard then start_s end) as last_s,
        coalesce(sum(length_mm) filter (state != 'unheard'), 0) / 1852e3 as sailed_nm,
        {% for name, states in [
            ('under_way', ['under_way', 'track']),
            ('stopped', ['stopped']),
            ('unheard', ['unheard'])
        ] %}
        coalesce(sum(((end_s - start_s) * 1e3)::bigint) filter (state in {{ states }}), 0)
        / 1e3 as {{ name }}_s,
        {% endfor %}
    from {{ ref('spans') }}
    where {{ is_ship('mmsi') }} and state != 'rejected'
    group by mmsi
    having bool_or(start_heard or end_heard)
),

{% if has_timeline %}
-- Ships that were heard too seldom to have a timeline.
glimpsed as (
    select
        mmsi,
        epoch(min(ts)) as first_s,
        epoch(max(ts)) as last_s,
        max({ 'ts': ts, 'lat': lat, 'lon': lon })
        filter (abs(lat) <= 90 and abs(lon) <= 180) as seen
    from {{ ref('positions') }}
    where
        {{ is_ship('mmsi') }}
        and {{ is_wanted('mmsi', ref('wanted_vessels')) }}
        and mmsi not in (select periods.mmsi from {{ ref('timeline') }} as periods)
        {% for bounds in [settings, filters] %}
        and {{ during(bounds, 'ts') }} and {{ inside(bounds, 'lat', 'lon') }}
        {% endfor %}
    group by mmsi
),
{% endif %}

heard as (
    select
        *,
        null::struct(ts timestamp, lat double, lon double) as seen
    from followed
    {% if has_timeline %}
    union all by name
    select * from glimpsed
    {% endif %}
),

called as (
    select
        mmsi,
        count(*) as n_calls
    from {{ ref('calls') }}
    group by mmsi
)

select
    heard.* exclude (seen), -- noqa: RF02
    round(heard.seen.lat, 5) as lat,
    round(heard.seen.lon, 5) as lon,
    coalesce(called.n_calls, 0) as n_calls
from heard
left join called on heard.mmsi = called.mmsi
order by heard.sailed_nm desc nulls last, heard.mmsi asc
