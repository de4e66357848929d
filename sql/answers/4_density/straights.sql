-- One row per piece of a leg inside the period and the box, with its ends in cells from the grid's
-- origin. Legs are cut at 180°, and into pieces short enough to be straight on the grid too.
{% from 'answers/4_density/projection.jinja' import projected %}
{% from 'outputs/filters/terms.jinja' import shares %}
{# A piece of this length strays from its chord by about a thousandth of a cell. #}
{% set piece_m = (5e4 * grid.cell) ** 0.5 %}
with

clipped as (
    select
        *,
        {{ shares(grid) }},
        if(abs(next_lon) > 180, (180 * sign(next_lon) - lon) / (next_lon - lon), 1) as seam_share
    from {{ ref('legs') }}
    where
        duration_s > 0
        and period_id in (select counted.period_id from {{ ref('chosen_periods') }} as counted)
),

sided as (
    select
        *,
        unnest(range(1 + (seam_share < 1)::integer)) as side,
        if(side = 0, from_share, greatest(from_share, seam_share)) as low,
        if(side = 0, least(to_share, seam_share), to_share) as high
    from clipped
),

cut as (
    select
        *,
        floor(length_m * (high - low) / {{ piece_m | literal }})::bigint
        + 1 as n_pieces,
        (high - low) / n_pieces as share,
        low + share * unnest(range(n_pieces)) as tail,
        tail + share as head
    from sided
    where high > low
),

mapped as (
    select
        mmsi,
        ship_no,
        duration_s * share as duration_s,
        {% for point in ['tail', 'head'] %}
        {{ projected(
            'least(greatest(lon - 360 * side * sign(next_lon) + %s * (next_lon - lon), -180), 180)'
            % point,
            'lat + %s * (next_lat - lat)' % point,
            crs
        ) }} as {{ point }}_m,
        {% endfor %}
    from cut
)

select
    mmsi,
    ship_no,
    duration_s,
    {% for name in 'xy' %}
    tail_m.{{ name }} / {{ grid.cell | literal }} as {{ name }}1,
    head_m.{{ name }} / {{ grid.cell | literal }} as {{ name }}2,
    {% endfor %}
from mapped
