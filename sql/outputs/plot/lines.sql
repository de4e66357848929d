-- One row per line to draw. That is a whole track if the method cuts at gaps. If it does not,
-- it is a piece of a track between two silences, so that no line bridges one. A track that reaches
-- beyond the period is cut there.
{% from 'macros.jinja' import line %}
{% from 'method/formulas.jinja' import seconds %}
{% from 'outputs/filters/terms.jinja' import within_period %}
{% set is_whole = within_period(filters, 'start_ts', 'end_ts') if cuts_gaps else 'false' %}
{% set longest_s = 'null' if cuts_gaps else max_gap_s | literal %}
with

chosen as not materialized (
    select * from {{ ref('tracks') }}
    where is_accepted
),

gaps as (
    select
        track_id,
        ts,
        lat,
        lon,
        {{ seconds('lag(ts) over (partition by track_id order by ts)', 'ts') }} as gap_s
    from {{ ref('cut_points') }}
    where
        coalesce(leg_s <= {{ longest_s }}, true)
        and track_id in (
            select chosen.track_id from chosen
            where not {{ is_whole }}
        )
),

numbered as (
    select
        *,
        count(case when gap_s > {{ longest_s }} then 1 end)
            over (partition by track_id order by ts) as piece_no
    from gaps
),

pieces as (
    select
        track_id,
        min(ts) as start_ts,
        max(ts) as end_ts,
        count(*) as n_points,
        list(lon order by ts) as lons,
        list(lat order by ts) as lats
    from numbered
    group by track_id, piece_no
)

select
    track_id,
    mmsi,
    ship_category,
    start_ts,
    end_ts,
    n_points,
    geom
from chosen
where {{ is_whole }}
union all
select
    chosen.track_id,
    chosen.mmsi,
    chosen.ship_category,
    pieces.start_ts,
    pieces.end_ts,
    pieces.n_points,
    {{ line('pieces.lons', 'pieces.lats') }} as geom
from pieces
inner join chosen on pieces.track_id = chosen.track_id
