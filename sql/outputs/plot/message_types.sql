-- One row per AIS message type, with the number received. Decoded files may state no type.
with

{% if not positions_only %}
typed_statics as (
    select * from {{ ref('static_reports') }}
    where msg_type is not null
),
{% endif %}

counted as (
    select
        'position' as kind,
        msg_type,
        count(*) as n
    from {{ ref('positions') }}
    group by all
    {% if not positions_only %}
    union all
    -- Type 19 is a position too, and is counted there.
    select
        'static' as kind,
        msg_type,
        n_reports as n
    from typed_statics
    where msg_type in (5, 24)
    union all
    select
        'static' as kind,
        null as msg_type,
        files.n_static_lines as n
    from {{ ref('files') }} as files
    anti join typed_statics on files.file_id = typed_statics.file_id
    union all
    select
        'other' as kind,
        unnest(map_keys(other_messages)) as msg_type,
        unnest(map_values(other_messages)) as n
    from {{ ref('files') }}
    {% endif %}
)

select
    kind,
    msg_type,
    sum(n)::bigint as n_messages
from counted
group by all
having sum(n) > 0
order by msg_type nulls last, kind
