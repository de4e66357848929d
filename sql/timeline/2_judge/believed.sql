-- One row per report that the judge believes, companions aside, with the leg that ends at it.
-- By now `ship_legs` has been made again without the spikes.
-- noqa: disable=RF02
{% from 'timeline/units.jinja' import metres, norm %}
select
    {% for column in [
        'mmsi', 'ship_no', 'row_no', 'ts', 'lat', 'lon', 'sog', 'heading', 'nav_status', 'noise_m',
        'slack_s', 'earshot_s', 'long_s', 'open_s', 'follows_jump', 'gap_s', 'prev_ts', 'prev_lat',
        'prev_lon', 'prev_sog'
    ] %}
    {{ column }},
    {% endfor %}
    {{ metres('prev_lat', 'prev_lon', 'lat', 'lon') }} as leg_m,
    east_m_s * prev_east_m_s + north_m_s * prev_north_m_s < -4 as turns_back,
    -- Whether the ship came out of a silence where it was heading.
    case
        when gap_s > 300
            then
                {{ norm(
                    'leg_east_m - gap_s * (east_m_s + prev_east_m_s) / 2',
                    'leg_north_m - gap_s * (north_m_s + prev_north_m_s) / 2'
                ) }} < 0.3 * leg_m + 2 * noise_m + leg_m * least(slack_s / gap_s, 1)
                and not turns_back
    end as holds_course
from {{ ref('ship_legs') }}
