-- One row per clean report, with the metrics of the leg that ends at it (sections 6.2.1 to 6.2.5).
-- They are NULL at a vessel's first report.
{% from 'method/formulas.jinja' import denoised, haversine_nm, seconds, wrapped %}
with

differences as (
    select
        *,
        {{ seconds('prev_ts', 'ts') }} as gap_s,
        {{ denoised(haversine_nm('prev_lat', 'prev_lon', 'lat', 'lon')) }} as distance_nm,
        {{ denoised('cog - prev_cog') }} as cog_change
    from {{ ref('neighbours') }}
),

metrics as (
    select
        * exclude (prev_ts, prev_lat, prev_lon, prev_sog, prev_cog, cog_change),
        abs(sog - prev_sog) as speed_change_kn,
        {{ wrapped('cog_change') }} / nullif(gap_s, 0) as turn_rate_deg_s,
        -- The speed from the positions (equation 4).
        distance_nm * 3600 / nullif(gap_s, 0) as speed_kn,
        -- The mean reported SOG (equation 3), minus that speed.
        (sog + prev_sog) / 2 - speed_kn as speed_deviation_kn
    from differences
)

select
    * replace (
        {{ denoised('speed_change_kn') }} as speed_change_kn,
        {{ denoised('turn_rate_deg_s') }} as turn_rate_deg_s,
        {{ denoised('speed_kn') }} as speed_kn,
        {{ denoised('speed_deviation_kn') }} as speed_deviation_kn
    )
from metrics
