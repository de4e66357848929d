-- One row per report that gives an old position under a new stamp, while the ship sailed on.
-- A ship that lies still repeats its position too, and its SOG may be stuck. So the next new
-- position must show that it has gone on meanwhile.
-- noqa: disable=RF02
{% from 'method/formulas.jinja' import seconds %}
{% from 'timeline/units.jinja' import knot, metres %}
with

alike as (
    select
        *,
        fix_no - row_number() over (partition by mmsi order by fix_no) as run_no
    from {{ ref('fixes') }}
    where lat = prev_lat and lon = prev_lon and (sog is null or sog >= 2)
),

runs as (
    select
        mmsi,
        run_no,
        min(fix_no) - 1 as first_no,
        max(fix_no) + 1 as next_no
    from alike
    group by mmsi, run_no
),

measured as (
    select
        runs.mmsi,
        runs.run_no,
        fresh.ts as fresh_ts,
        {{ metres('fresh.prev_lat', 'fresh.prev_lon', 'fresh.lat', 'fresh.lon') }} as in_m,
        {{ metres('fresh.lat', 'fresh.lon', 'later.lat', 'later.lon') }} as out_m,
        {{ seconds('fresh.ts', 'later.ts') }} as out_s,
        in_m / nullif({{ seconds('fresh.prev_ts', 'fresh.ts') }}, 0) as in_m_s,
        out_m / nullif({{ seconds('later.prev_ts', 'later.ts') }}, 0) as leap_m_s
    from runs
    inner join {{ ref('fixes') }} as fresh
        on runs.mmsi = fresh.mmsi and runs.first_no = fresh.fix_no
    left join {{ ref('fixes') }} as later
        on runs.mmsi = later.mmsi and runs.next_no = later.fix_no and later.prev_ts is not null
    where fresh.sog is null or fresh.sog >= 2
),

-- A feed may also repeat a whole report later, with newer ones in between.
moved as not materialized (
    select
        *,
        hash(mmsi, lat, lon) as place
    from {{ ref('fixes') }}
    where grain_m = 0 and sog >= 2 and (lat != prev_lat or lon != prev_lon)
),

-- One number is quicker to group by than six, and leaves few reports.
revisited as (
    select place
    from moved
    group by place
    having count(*) > 1
),

replayed as (
    select
        mmsi,
        sitting,
        lat,
        lon,
        sog,
        cog,
        min(fix_no) as first_no,
        min(ts) as first_ts
    from moved
    semi join revisited using (place)
    group by all
    having count(*) > 1
)

select
    alike.mmsi,
    alike.fix_no,
    alike.file_id
from alike
inner join measured using (mmsi, run_no)
where
    -- Within the precision of its stamp, a position is not old yet.
    {{ seconds('fresh_ts', 'ts') }} > greatest(stamp_s, 10)
    and case
        when sog is not null
            then
                sog * {{ knot }} * {{ seconds('fresh_ts', 'ts') }} > 100 + 1.5 * grain_m
                and coalesce(out_m, in_m) > 50
                and (out_m is null or out_m > least(0.3 * sog * {{ knot }} * out_s, 1000))
        -- Without SOG: it kept up its pace from the old position, by a leap from the last repeat.
        else
            out_m > 100 + 1.5 * grain_m and out_m / out_s > 3 * {{ knot }}
            and in_m_s > 0.7 * out_m / out_s and leap_m_s > 1.4 * out_m / out_s
            and (leap_m_s > 1.4 * in_m_s or in_m_s > 1.4 * out_m / out_s)
    end
union
select
    fixes.mmsi,
    fixes.fix_no,
    fixes.file_id
from {{ ref('fixes') }} as fixes
inner join replayed using (mmsi, sitting, lat, lon, sog, cog)
where
    fixes.fix_no > replayed.first_no and (lat != prev_lat or lon != prev_lon)
    and {{ seconds('first_ts', 'ts') }} between 100 / (sog * {{ knot }}) and 600
    and {{ seconds('first_ts', 'ts') }} > stamp_s
