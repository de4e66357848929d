-- One row per track, as published. The first rule that fires rejects it; none deletes it.
{% from 'method/formulas.jinja' import denoised %}
with

described as (
    select
        hulls.track_id,
        hulls.mmsi,
        hulls.start_ts,
        hulls.end_ts,
        hulls.n_points,
        hulls.length_nm,
        (epoch_us(hulls.end_ts) - epoch_us(hulls.start_ts)) / 1e6 as duration_s,
        hulls.hull_area_m2,
        hulls.hull_perimeter_m,
        -- Equation 7
        case
            when hulls.n_points > 3 then degrees(acos(hulls.mean_cosine))
        end as avg_course_change_deg,
        {{ denoised('hulls.north - hulls.south') }} as lat_span_deg,
        {{ denoised('hulls.east - hulls.west') }} as lon_span_deg,
        {{ denoised('hulls.lat_std_deg') }} as lat_std_deg,
        {{ denoised('hulls.lon_std_deg') }} as lon_std_deg,
        hulls.vertices[1].y as start_lat,
        hulls.vertices[1].x as start_lon,
        hulls.vertices[-1].y as end_lat,
        hulls.vertices[-1].x as end_lon,
        hulls.start_reason,
        hulls.end_reason,
        vessels.ship_category,
        case
            when hulls.crosses_180 then crossing_lines.geom
            when hulls.n_points > 1 then hulls.vertices::point_2d[]::linestring_2d::geometry
            else (hulls.vertices || hulls.vertices)::point_2d[]::linestring_2d::geometry
        end as geom
    from {{ ref('hulls') }} as hulls
    left join {{ ref('vessels') }} as vessels on hulls.mmsi = vessels.mmsi
    left join {{ ref('crossing_lines') }} as crossing_lines
        on hulls.track_id = crossing_lines.track_id
),

ruled as (
    select
        *,
        case
            when false then ''
            {% for name, condition in rules %}
            when ({{ condition }}) then {{ name | literal }}
            {% endfor %}
        end as rejected_by
    from described
)

select
    *,
    rejected_by is null as is_accepted
from ruled
