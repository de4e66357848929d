-- One row per stay of a ship in one place, however short, with its kind if that can be told.
-- From spell to spell a moored ship neither moves nor turns, while one at anchor does both. A crew
-- often forgets the status, so it counts only where the ship's behaviour does not contradict it.
{% from 'method/formulas.jinja' import seconds, wrapped %}
{% from 'timeline/units.jinja' import cube, degree_m %}
with

grouped as (
    select
        mmsi,
        ship_no,
        base_lon,
        min(first_no) as from_no,
        max(last_no) as to_no,
        min(start_ts) as start_ts,
        {{ seconds('min(start_ts)', 'max(end_ts)') }} as duration_s,
        sum((lat * 1e9)::hugeint * n_reports) / sum(n_reports) / 1e9 as mean_lat,
        sum((lon_offset * 1e9)::hugeint * n_reports) / sum(n_reports) / 1e9 as mean_offset,
        round({{ degree_m }} * greatest(
            max(north) - mean_lat,
            mean_lat - min(south),
            (max(lon_offset + east_offset) - mean_offset) * cos(radians(mean_lat)),
            (mean_offset - min(lon_offset + west_offset)) * cos(radians(mean_lat))
        ), 1) as radius_m,
        count(*) - 1 as n_steps,
        avg(if(first_no = stay_no, null, hop_m::bigint)) as usual_hop_m,
        avg(if(first_no = stay_no, null, (hop_m > 8)::integer)) as moving_share,
        avg(if(first_no = stay_no, null, (swing_deg > 2)::integer)) as turning_share,
        2 * sum(n_moored) > sum(n_reports) as says_moored,
        2 * sum(n_anchored) > sum(n_reports) as says_anchored
    from {{ ref('settled') }}
    group by mmsi, ship_no, stay_no, base_lon
    having duration_s > 0
),

placed as (
    select
        *,
        {{ wrapped('base_lon + mean_offset') }} as lon,
        case
            when turning_share is not null
                then n_steps >= 4 and greatest(moving_share, turning_share) <= 0.15
            else n_steps >= 24 and moving_share <= 0.05 and radius_m <= 50
        end as is_pinned,
        case
            when turning_share is not null
                then n_steps >= 6 and turning_share >= 0.4 and radius_m >= 30
            -- Noise leaps all over its circle at every step, while a swing takes its time.
            else
                n_steps >= 24 and moving_share >= 0.4
                and radius_m >= greatest(60, 3.5 * usual_hop_m)
        end as swings
    from grouped
)

select
    mmsi,
    ship_no,
    from_no,
    to_no,
    start_ts,
    duration_s,
    mean_lat as lat,
    lon,
    radius_m,
    {{ cube('mean_lat', 'lon') }} as cube_no,
    case
        when swings then if(says_moored and turning_share is null, null, 'anchor')
        when is_pinned then if(says_anchored and n_steps < 72, null, 'berth')
        when says_anchored then 'anchor'
        when says_moored then 'berth'
    end as kind
from placed
