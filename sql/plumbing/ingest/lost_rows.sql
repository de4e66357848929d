-- One row per stored row that a grown file has lost. Of equal rows, only as many as it has lost.
create or replace temporary table lost_rows as
with lost as (
    select
        *,
        count(*) as n_lost
    from lost_{{ table }}
    group by all
)

select held.rowid as row_id
from main.{{ table }} as held
inner join lost
    on
        held.file_id = {{ file_id | literal }}
        {% for name in names %}
        and held.{{ name }} is not distinct from lost.{{ name }}
        {% endfor %}
qualify
    row_number() over (
        partition by held.{{ names | join(', held.') }}
        order by held.rowid desc
    ) <= lost.n_lost
