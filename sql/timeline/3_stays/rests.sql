-- One row per report that counts as still whatever its speed, because the ship lay still on a leg
-- beside it.
-- noqa: disable=RF02
{% from 'timeline/units.jinja' import berth_m, knot %}
with

compared as (
    select
        mmsi,
        ship_no,
        row_no,
        leg_m,
        speed_kn as later_kn,
        prev_speed_kn as earlier_kn,
        least(earlier_kn, later_kn) as slower_kn,
        coalesce(greatest(earlier_kn, later_kn), 0) as faster_kn,
        sog is null as is_derived,
        row_no = ship_ends.last_no as is_last,
        {{ settings.stop_speed | literal }} as still_kn,
        gap_s > 300 and leg_m < gap_s * still_kn * {{ knot }} / 4 as is_silence
    from {{ ref('paced') }}
    inner join {{ ref('ship_ends') }} as ship_ends using (mmsi, ship_no)
    anti join {{ ref('absences') }} using (mmsi, ship_no, row_no)
    where leg_m <= {{ berth_m(settings) }} and (is_silence or is_last or row_no = 2)
)

select distinct
    mmsi,
    ship_no,
    unnest([row_no - 1, row_no]) as row_no
from compared
where
    -- It switched off as it moored, and on as it left. A ship that sails out of range, and comes
    -- back through the same place, is too fast for that.
    (is_silence and slower_kn < still_kn + 1)
    or (is_silence and leg_m <= {{ berth_m(settings) }} / 2 and faster_kn < still_kn + 3)
    or (is_silence and faster_kn < still_kn + 1.5)
    -- A speed from the positions is that of the last minute, in which it was still coming in.
    or (is_silence and is_derived and leg_m <= 50 and faster_kn < still_kn + 7)
    -- The data ends just as it has come to rest, or begins just before it leaves.
    or (leg_m <= 50 and is_last and later_kn < still_kn)
    or (leg_m <= 50 and compared.row_no = 2 and earlier_kn < still_kn)
