-- One row per two ships' pieces that come within the distance, with the time for which they do.
-- Only pieces of one slice and one cube are compared. Both move straight, so the square of their
-- distance is a parabola in time.
with

paired as (
    select
        one.mmsi,
        one.ship_no,
        other.mmsi as other_mmsi,
        other.ship_no as other_ship_no,
        one.bow_deg,
        other.bow_deg as other_bow_deg,
        greatest(one.t1, other.t1) as t0,
        least(one.t2, other.t2) - t0 as span_us,
        {% for name in 'xyz' %}
        one.{{ name }} + one.v{{ name }} * (t0 - one.t1) as {{ name }}0,
        one.v{{ name }},
        other.{{ name }} + other.v{{ name }} * (t0 - other.t1) - {{ name }}0 as r{{ name }},
        other.v{{ name }} - one.v{{ name }} as w{{ name }},
        {% endfor %}
    from {{ ref('filed_pieces') }} as one
    inner join {{ ref('filed_pieces') }} as other
        on
            one.slice_no = other.slice_no and one.cube_x = other.cube_x
            and one.cube_y = other.cube_y and one.cube_z = other.cube_z
            and one.mmsi < other.mmsi and one.t1 < other.t2 and one.t2 > other.t1
    where one.beginnings | other.beginnings = 7
),

solved as (
    select
        *,
        -- Slower than a micrometre a second, they keep their distance.
        nullif(greatest(wx * wx + wy * wy + wz * wz, 1e-24), 1e-24) as rate,
        coalesce(-(rx * wx + ry * wy + rz * wz) / rate, 0) as nearest_us,
        {{ (distance_m * distance_m) | literal }}
        {% for name in 'xyz' %}
        - (r{{ name }} + w{{ name }} * nearest_us) ** 2
        {% endfor %}
            as room,
        coalesce(sqrt(greatest(room, 0) / rate), span_us) as half_us,
        greatest(nearest_us - half_us, 0) as enter_us,
        least(nearest_us + half_us, span_us) as leave_us,
        least(greatest(nearest_us, 0), span_us) as at_us
    from paired
)

select
    mmsi,
    ship_no,
    other_mmsi,
    other_ship_no,
    t0 // 3600000000 as hour_no,
    t0 + enter_us::bigint as from_us,
    t0 + leave_us::bigint as to_us,
    to_us - from_us as within_us,
    {
        'distance_mm': round(1000 * sqrt(
            (rx + wx * at_us) ** 2 + (ry + wy * at_us) ** 2 + (rz + wz * at_us) ** 2
        )),
        'at_us': t0 + at_us::bigint,
        {% for name in 'xyz' %}
        {% set middle = '#0 + v# * at_us + (r# + w# * at_us) / 2'.replace('#', name) %}
        '{{ name }}': {{ middle }}{{ ',' if not loop.last }}
        {% endfor %}
    } as closest,
    {
        {% for name in 'xyz' %}
        'r{{ name }}': r{{ name }} + w{{ name }} * enter_us,
        {% endfor %}
        'x': x0 + vx * enter_us,
        'y': y0 + vy * enter_us,
        'z': z0 + vz * enter_us,
        'bow_deg': bow_deg,
        'other_bow_deg': other_bow_deg
    } as opening
from solved
where room >= 0 and leave_us > enter_us
