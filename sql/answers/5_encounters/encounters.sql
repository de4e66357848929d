-- One row per encounter of one kind, as published. The situation follows COLREG rules 13 to 15,
-- from β, the bearing of the other ship from the first one's bow, and α, its converse.
{% from 'method/formulas.jinja' import wrapped %}
with

sighted as (
    select
        *,
        -- The line of sight's parts to the east and north, both times the distance from the axis.
        degrees(atan2(
            opening.x * opening.ry - opening.y * opening.rx,
            (
                (opening.x ** 2 + opening.y ** 2) * opening.rz
                - opening.z * (opening.x * opening.rx + opening.y * opening.ry)
            ) / 6371e3
        )) as sight_deg,
        {% if kind == 'close_approach' %}
        round({{ wrapped('sight_deg - opening.bow_deg') }}, 6) as beta,
        round({{ wrapped('sight_deg + 180 - opening.other_bow_deg') }}, 6) as alpha
        {% else %}
        null::double as beta,
        null::double as alpha
        {% endif %}
    from {{ ref('whole_meetings') }}
    {% if kind == 'rendezvous' %}
    where
        to_us - from_us >= {{ terms.rendezvous_duration | literal }} * 1e6
        and 2 * within_us >= to_us - from_us
    {% endif %}
),

judged as (
    select
        *,
        {{ terms.overtaking_angle | literal }} as abaft,
        {{ terms.head_on_angle | literal }} as ahead,
        case
            when beta is null or alpha is null then null
            when closest.at_us = from_us then 'other'
            when abs(alpha) >= abaft and abs(beta) <= 180 - abaft then 'overtaking/first'
            when abs(beta) >= abaft and abs(alpha) <= 180 - abaft then 'overtaking/other'
            when abs(beta) <= ahead and abs(alpha) <= ahead then 'head_on/first other'
            {% for own, theirs, ship in [('beta', 'alpha', 'first'), ('alpha', 'beta', 'other')] %}
            when
                {{ own }} > 0 and {{ own }} < abaft
                and {{ theirs }} > -abaft and {{ theirs }} <= ahead
                then 'crossing/{{ ship }}'
            {% endfor %}
            else 'other'
        end as ruling
    from sighted
)

select
    {{ kind | literal }} as kind,
    mmsi,
    ship_no,
    other_mmsi,
    other_ship_no,
    make_timestamp(from_us) as start_ts,
    make_timestamp(to_us) as end_ts,
    (to_us - from_us) / 1e6 as duration_s,
    make_timestamp(closest.at_us) as closest_ts,
    degrees(atan2(closest.z, sqrt(closest.x ** 2 + closest.y ** 2))) as lat,
    degrees(atan2(closest.y, closest.x)) as lon,
    closest.distance_mm / 1000 as distance_m,
    split_part(ruling, '/', 1) as situation,
    contains(nullif(split_part(ruling, '/', 2), ''), 'first') as gives_way,
    contains(nullif(split_part(ruling, '/', 2), ''), 'other') as other_gives_way,
    (beta + 360) % 360 as bearing_deg,
    (alpha + 360) % 360 as other_bearing_deg
from judged
