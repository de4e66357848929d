-- One row per MMSI. Each attribute is its most frequent known value (ties: the larger),
-- because a corrupt message sometimes passes the checksum.
{% set attributes = ['vessel_id', 'name', 'callsign', 'imo', 'ship_type', 'length_m', 'width_m'] %}
with

known as (
    select
        mmsi,
        n_reports,
        vessel_id,
        nullif(name, '') as name,
        nullif(callsign, '') as callsign,
        nullif(imo, 0) as imo,
        nullif(ship_type, 0) as ship_type,
        case when length_m > 0 then length_m end as length_m,
        case when width_m > 0 then width_m end as width_m
    from {{ ref('static_reports') }}
),

-- In each row of the grouping sets, only the attribute being counted is not NULL.
votes as (
    select
        mmsi,
        {% for attribute in attributes %}
        {{ attribute }},
        {% endfor %}
        sum(n_reports) as n_votes
    from known
    group by mmsi, grouping sets ({{ attributes | join(', ') }})
),

elected as (
    select
        mmsi,
        {% for attribute in attributes %}
        arg_max({{ attribute }}, (n_votes, {{ attribute }})) as {{ attribute }},
        {% endfor %}
    from votes
    group by mmsi
),

heard as (
    select
        mmsi,
        sum(n_positions)::bigint as n_positions,
        min(first_ts) as first_ts,
        max(last_ts) as last_ts
    from {{ ref('file_vessels') }}
    group by mmsi
),

joined as (
    select * -- noqa: RF02
    from heard
    full join elected using (mmsi)
)

select
    mmsi,
    vessel_id,
    name,
    callsign,
    imo,
    ship_type,
    -- Codes above 1000 are those of older NOAA files.
    case
        when ship_type is null then 'NOTAVAILABLE'
        when ship_type between 20 and 29 then 'WIG'
        when ship_type in (30, 1001, 1002) then 'FISHING'
        when ship_type in (31, 32, 52, 1023, 1025) then 'TUGTOW'
        when ship_type in (35, 1021) then 'MILITARY'
        when ship_type = 36 then 'SAILING'
        when ship_type in (37, 1019) then 'PLEASURE'
        when ship_type between 40 and 49 then 'HSC'
        when ship_type between 60 and 69 or ship_type between 1012 and 1015 then 'PASSENGER'
        when ship_type between 70 and 79 or ship_type in (1003, 1004, 1016) then 'CARGO'
        when ship_type between 80 and 89 or ship_type in (1017, 1024) then 'TANKER'
        else 'OTHER'
    end as ship_category,
    length_m,
    width_m,
    list_max(list_filter({{ bins | literal }}::integer[], lambda edge: edge <= length_m))
        as length_bin_m,
    coalesce(n_positions, 0) as n_positions,
    first_ts,
    last_ts
from joined
