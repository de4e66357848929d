-- One row per track, as published. The first rule that fires rejects it; none deletes it.
{% from 'macros.jinja' import line %}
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
        case
            when hulls.n_points > 3 then degrees(acos(hulls.mean_cosine))
        end as avg_course_change_deg,
        hulls.north - hulls.south as lat_span_deg,
        hulls.east - hulls.west as lon_span_deg,
        list_stddev_pop(hulls.lats) as lat_std_deg,
        list_stddev_pop(hulls.even_lons) as lon_std_deg,
        hulls.lats[1] as start_lat,
        hulls.lons[1] as start_lon,
        hulls.lats[-1] as end_lat,
        hulls.lons[-1] as end_lon,
        coalesce(nullif({{ cut_names | literal }}[hulls.start_cut + 1], ''), 'first_report')
            as start_reason,
        coalesce(nullif({{ cut_names | literal }}[hulls.end_cut + 1], ''), 'last_report')
            as end_reason,
        vessels.ship_category,
        coalesce(crossing_lines.geom, {{ line('hulls.lons', 'hulls.lats') }}) as geom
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
