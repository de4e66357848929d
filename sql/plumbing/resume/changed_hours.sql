-- One row per hour in which a report is new, gone or judged otherwise, a ship's state has changed,
-- or a ship was slow at a place that is now near a port, or no longer.
{% macro hour_of(ts) -%}
epoch_ms({{ ts }}) // 3600000
{%- endmacro %}
with

{% for name, time in [('exceptions', 'ts'), ('timeline', 'start_ts')] %}
{{ name }}_ledger as (
    select
        stored.*,
        -1 as weight
    from {{ ref('stored_' ~ name) }} as stored
    inner join {{ ref('done') }} as done on stored.mmsi = done.mmsi and stored.{{ time }} >= done.ts
    union all by name
    select
        *,
        1 as weight
    from {{ ref('redone_' ~ name) }}
),

{% endfor %}
hourly_states as (
    select
        mmsi,
        ship_no,
        state,
        weight,
        epoch_us(start_ts) as from_us,
        epoch_us(end_ts) as to_us,
        unnest(range({{ hour_of('start_ts') }}, {{ hour_of('end_ts') }} + 1)) as hour_no
    from timeline_ledger
    where state != 'unheard'
)

select {{ hour_of('ts') }} as hour_no
from {{ ref('positions') }}
where
    file_id >= {{ (new_files | min if new_files else none) | literal }}
    and file_id in (select unnest({{ new_files | literal }}::integer[]))
union distinct
select {{ hour_of('ts') }} as hour_no
from {{ ref('stored_revisions') }}
union distinct
select {{ hour_of('ts') }} as hour_no
from exceptions_ledger
group by mmsi, ts, lat, lon, ship_no, reason
having sum(weight) != 0
union distinct
select hour_no
from hourly_states
group by
    mmsi, ship_no, state, hour_no, greatest(from_us, hour_no * 3600000000),
    least(to_us, (hour_no + 1) * 3600000000)
having sum(weight) != 0
union distinct
select hour_no
from {{ ref('stored_lulls') }}
anti join {{ ref('lulls_now') }} using (hour_no, lat_no, lon_no, is_inshore)
