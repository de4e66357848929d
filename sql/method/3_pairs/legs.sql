-- One row per clean report, with the metrics of the leg that ends at it; they are NULL at a
-- vessel's first report. The formulas are in macros.jinja, because rejoin uses them too.
-- `row_no` rises by one from each of a vessel's reports to the next.
{% from 'macros.jinja' import metric, tie_break %}
with

neighbours as (
    select
        mmsi,
        row_number() over by_vessel as row_no,
        ts,
        lat,
        lon,
        sog,
        cog,
        second,
        length_bin_m,
        lag(mmsi) over by_vessel = mmsi as has_prev,
        {% for column in ['ts', 'lat', 'lon', 'sog', 'cog'] %}
        case when has_prev then lag({{ column }}) over by_vessel end as prev_{{ column }},
        {% endfor %}
    from {{ ref('binned_positions') }}
    window by_vessel as ({{ presorted('partition by mmsi order by ts, ' ~ tie_break()) }})
),

measured as (
    select
        *,
        {{ metric('gap_s') }} as gap_s,
        {{ metric('distance_nm') }} as distance_nm
    from neighbours
)

select
    mmsi,
    row_no,
    ts,
    lat,
    lon,
    sog,
    cog,
    second,
    length_bin_m,
    gap_s,
    distance_nm,
    {% for name in ['speed_change_kn', 'turn_rate_deg_s', 'speed_deviation_kn', 'speed_kn'] %}
    {{ metric(name, 'gap_s', 'distance_nm') }} as {{ name }},
    {% endfor %}
from measured
