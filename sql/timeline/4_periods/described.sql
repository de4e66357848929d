-- One row per period, as `timeline` has it but for the geometry.
with

accompanied as (
    select
        ownership.period_id,
        count(*) as n_companions
    from {{ ref('believed_companions') }} as companions
    asof join {{ ref('ownership') }} as ownership
        on
            companions.mmsi = ownership.mmsi and companions.ship_no = ownership.ship_no
            and companions.ts >= ownership.from_ts
    group by ownership.period_id
)

select
    period_id,
    {% for column in [
        'mmsi', 'ship_no', 'state', 'start_ts', 'end_ts', 'duration_s', 'start_lat', 'start_lon',
        'end_lat', 'end_lon', 'stop_id'
    ] %}
    periods.{{ column }},
    {% endfor %}
    case periods.state
        when 'unheard' then periods.duration_s
        when 'stopped' then periods.unheard_s
        else 0
    end as unheard_s,
    periods.distance_um / 1852e6 as distance_nm,
    periods.to_no - periods.from_no - 1
    + ownership.owns_start::integer + ownership.owns_end::integer
    + coalesce(accompanied.n_companions, 0) as n_reports,
    passages.origin_stop_id as voyage_id
from {{ ref('periods') }} as periods
inner join {{ ref('ownership') }} as ownership using (period_id)
left join accompanied using (period_id)
left join {{ ref('passages') }} as passages using (period_id)
