-- One row: what the timeline holds.
-- noqa: disable=RF02
with

reasons as (
    select
        reason,
        sum(n_reports)::bigint as n
    from aisduck_work.judge_tally
    where reason is not null
    group by reason
),

states as (
    select
        state,
        count(*) as n
    from main.timeline
    group by state
),

-- Now and then any source repeats a position. It is a trait from one report in a thousand.
traits as (
    select
        stamp_step_s,
        n_stale * 1000 >= files.n_positions and n_stale > 1 as repeats_positions
    from main.source_traits
    inner join main.files as files using (file_id)
),

steps as (
    select
        stamp_step_s,
        count(*) as n
    from traits
    where stamp_step_s is not null
    group by stamp_step_s
)

select
    (select coalesce(sum(timeline.n_reports), 0)::bigint from main.timeline) as points,
    {% for name, source, entry, order in [
        ('left_out', 'reasons', 'reason', 'n desc, reason asc'),
        ('periods', 'states', 'state', 'state desc'),
        ('files_by_stamp_step_s', 'steps', 'stamp_step_s', 'stamp_step_s'),
    ] %}
    (
        select map_from_entries(coalesce(list(({{ entry }}, n) order by {{ order }}), []))
        from {{ source }}
    ) as {{ name }},
    {% endfor %}
    (select count(nullif(vessels.is_shared, false)) from main.vessels) as shared_mmsis,
    (select count(nullif(traits.repeats_positions, false)) from traits)
        as files_with_stale_positions
