-- One row per vessel whose rows in `stored` are not those in `expected`.
-- `exact` columns must be equal. `close` ones come from trigonometry, whose last digits depend on
-- the machine.
{% set columns = (exact + close) | join(', ') %}
with

ledger as not materialized (
    {% for source, sign in [('expected', 1), ('stored', -1)] %}
    select
        {{ columns }},
        {{ sign }} as sign
    from {{ ref(source) }}
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

-- Matching rows one by one takes memory, so only vessels whose hashes differ go on.
suspects as (
    select mmsi
    from ledger
    group by mmsi
    having sum(sign * hash({{ columns }})::hugeint) != 0
),

unmatched as materialized (
    select
        {{ columns }},
        sum(sign) as n
    from ledger
    where mmsi in (select suspects.mmsi from suspects)
    group by all
    having sum(sign) != 0
),

different as (
    select
        own.mmsi,
        own.n
    from unmatched as own
    anti join unmatched as other
        on
            own.n = -other.n
            {% for name in exact %}
            and own.{{ name }} is not distinct from other.{{ name }}
            {% endfor %}
            {% for name in close %}
            and (own.{{ name }} is null) = (other.{{ name }} is null)
            and coalesce(abs(own.{{ name }} - other.{{ name }}), 0)
            <= {{ tolerances[name] | literal }}
            + 1e-9 * coalesce(least(abs(own.{{ name }}), abs(other.{{ name }})), 0)
            {% endfor %}
)

select
    mmsi,
    sum(greatest(n, 0))::bigint as missing,
    sum(greatest(-n, 0))::bigint as unexpected
from different
group by mmsi
order by mmsi
