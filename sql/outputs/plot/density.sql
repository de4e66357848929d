-- One row per grid cell (and ship category) with the distance sailed in it. Each leg's length is
-- spread evenly along it, so the result does not depend on how often a ship reports.
{% from 'method/formulas.jinja' import haversine_nm, wrapped %}
{% from 'outputs/plot/frame.jinja' import parts %}
{% set is_world = east - west >= 360 %}
with

parted as not materialized (
    select
        ship_category,
        {{ parts('geom') }} as vertices
    from {{ ref('lines') }}
    where hash(track_id) % {{ n_slices }} = {{ slice }}
),

legs as not materialized (
    select
        ship_category,
        unnest(vertices[:-2]) as a,
        unnest(vertices[2:]) as b
    from parted
),

-- In cells from the frame's south-west corner: the leg's middle, and its reach.
placed as not materialized (
    select
        ship_category,
        {{ haversine_nm('a.y', 'a.x', 'b.y', 'b.x') }} as leg_nm,
        {{ wrapped('b.x - a.x') }} as east_deg,
        {{ wrapped('a.x + east_deg / 2 + 360 - ' ~ ((west + east) / 2) | literal) }}
        * {{ (n_columns / (east - west)) | literal }} + {{ n_columns }} / 2 as x,
        ((a.y + b.y) / 2 - {{ south | literal }}) * {{ (n_rows / (north - south)) | literal }} as y,
        east_deg * {{ (n_columns / (east - west)) | literal }} as dx,
        (b.y - a.y) * {{ (n_rows / (north - south)) | literal }} as dy,
        abs(dx) <= 0.25 and abs(dy) <= 0.25 as is_short
    from legs
),

-- The stretch of the leg inside the frame, on a scale from -0.5 at its start to 0.5 at its end.
-- A frame round the whole globe has no east or west edge.
clipped as (
    select
        *,
        greatest(
            -0.5,
            {% if not is_world %}
            least(-x / nullif(dx, 0), ({{ n_columns }} - x) / nullif(dx, 0)),
            {% endif %}
            least(-y / nullif(dy, 0), ({{ n_rows }} - y) / nullif(dy, 0))
        ) as enters,
        least(
            0.5,
            {% if not is_world %}
            greatest(-x / nullif(dx, 0), ({{ n_columns }} - x) / nullif(dx, 0)),
            {% endif %}
            greatest(-y / nullif(dy, 0), ({{ n_rows }} - y) / nullif(dy, 0))
        ) - enters as share,
        ceil(share * greatest(abs(dx), abs(dy)) * 4)::bigint as n_steps
    from placed
    where not is_short
),

stepped as (
    select
        *,
        enters + share * (unnest(range(n_steps)) + 0.5) / n_steps as place
    from clipped
    where n_steps > 0
),

-- Most legs are far shorter than a cell. They count at their middle, which is much quicker.
steps as (
    select
        ship_category,
        x,
        y,
        leg_nm as step_nm
    from placed
    where is_short
    union all
    select
        ship_category,
        x + place * dx as x,
        y + place * dy as y,
        leg_nm * share / n_steps as step_nm
    from stepped
)

select
    {{ 'ship_category' if by_category else "''" }} as ship_category,
    {% if is_world %}
    (floor(x)::integer + {{ n_columns }}) % {{ n_columns }} as column_no,
    {% else %}
    floor(x)::integer as column_no,
    {% endif %}
    floor(y)::integer as row_no,
    -- Whole numbers, so that the sum does not depend on the order of addition.
    sum((step_nm * 1e9)::bigint) / 1e9 as sailed_nm
from steps
where
    y >= 0 and y < {{ n_rows }}
    {% if not is_world %}
    and x >= 0 and x < {{ n_columns }}
    {% endif %}
group by all
