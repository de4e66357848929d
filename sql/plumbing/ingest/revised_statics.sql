-- One row per distinct static report of a grown file: those stored, less those of the old excerpt,
-- plus those of the new. With no old excerpt, the new one is the whole file.
create or replace temporary table revised_statics as
with reports as (
    select
        *,
        'new' as side
    from new_static_reports
    {% if has_old %}
    union all by name
    select
        *,
        'old' as side
    from old_static_reports
    union all by name
    select
        *,
        'stored' as side
    from main.static_reports
    where file_id = {{ file_id | literal }}
    {% endif %}
),

sides as (
    select
        * exclude (ts, last_ts, n_reports, side),
        coalesce(sum(n_reports) filter (where side = 'stored'), 0)
        - coalesce(sum(n_reports) filter (where side = 'old'), 0) as n_earlier,
        coalesce(sum(n_reports) filter (where side = 'new'), 0) as n_new,
        min(ts) filter (where side = 'stored') as stored_first,
        min(ts) filter (where side = 'old') as old_first,
        min(ts) filter (where side = 'new') as new_first,
        max(last_ts) filter (where side = 'stored') as stored_last,
        max(last_ts) filter (where side = 'old') as old_last,
        max(last_ts) filter (where side = 'new') as new_last
    from reports
    group by all
)

select
    * exclude (
        n_earlier, n_new, stored_first, old_first, new_first, stored_last, old_last, new_last
    ),
    (n_earlier + n_new)::bigint as n_reports,
    if(n_earlier = 0, new_first, least(stored_first, new_first)) as ts,
    if(n_earlier = 0, new_last, greatest(stored_last, new_last)) as last_ts,
    -- If the first or the last reception is taken back, the next one is not known.
    n_earlier = 0 or coalesce(
        n_earlier > 0
        and (old_first is null or stored_first < old_first or new_first <= old_first)
        and (old_last is null or stored_last > old_last or new_last >= old_last),
        false
    ) as is_certain
from sides
where n_earlier != 0 or n_new > 0
