-- One row per silence, jump or stop of a ship, with the time of the first report after it.
-- A stop takes the reports before `until_ts` out of the tracks.
{% set keeps_still = settings.min_sog < settings.stop_speed %}
select
    mmsi,
    ship_no,
    ts,
    true as is_jump,
    null::timestamp as until_ts
from {{ ref('way') }}
where follows_jump
union all by name
select
    mmsi,
    ship_no,
    way.ts,
    false as is_jump
from {{ ref('way') }} as way
{% if settings.max_gap is none %}
semi join {{ ref('silences') }} using (mmsi, ship_no, row_no)
{% else %}
where way.gap_s > {{ settings.max_gap | literal }}
{% endif %}
{% if not keeps_still %}
union all by name
select
    mmsi,
    ship_no,
    start_ts + interval 1 microsecond as ts,
    false as is_jump,
    end_ts as until_ts
from {{ ref('periods') }}
where state = 'stopped'
{% endif %}
