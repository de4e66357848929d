-- One row per report to be judged, with what dead reckoning needs of it and of the one before it:
-- the velocity, and how far that, the position and the stamp may be off.
-- noqa: disable=RF02
{% from 'timeline/2_judge/reckoning.jinja' import reported_doubt_m_s %}
{% from 'timeline/units.jinja' import norm %}
select
    legs.*,
    habits.earshot_s,
    habits.long_s,
    {% for side, derived in [('', 'own'), ('prev_', 'earlier')] %}
    legs.{{ side }}told_east is null as {{ side }}is_derived,
    coalesce(legs.{{ side }}told_east, {{ derived }}.east_m_s, 0) as {{ side }}east_m_s,
    coalesce(legs.{{ side }}told_north, {{ derived }}.north_m_s, 0) as {{ side }}north_m_s,
    {{ norm(
        'coalesce(legs.%stold_east, %s.east_m_s, 0)' % (side, derived),
        'coalesce(legs.%stold_north, %s.north_m_s, 0)' % (side, derived)
    ) }} as {{ side }}speed_m_s,
    case
        when legs.{{ side }}told_east is null then coalesce({{ derived }}.doubt_m_s, 5)
        else {{ reported_doubt_m_s }}
    end as {{ side }}doubt_m_s,
    greatest(legs.{{ side }}grain_m, habits.noise_m) as {{ side }}noise_m,
    greatest(if(habits.is_punctual, 0, legs.{{ side }}stamp_s), habits.jitter_s)
        as {{ side }}slack_s,
    {% endfor %}
    habits.open_s
from {{ ref('series_legs') }} as legs
inner join {{ ref('habits') }} as habits on legs.series = habits.series
left join {{ ref('derived') }} as own on legs.series = own.series and legs.row_no = own.row_no
left join {{ ref('derived') }} as earlier
    on legs.series = earlier.series and legs.row_no = earlier.row_no + 1
