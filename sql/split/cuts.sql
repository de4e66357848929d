-- One row per report, with a flag for each test that the leg before it fails.
-- `cut` holds the same flags as bits, in the order of `tests`; 0 is no cut.
{% from 'macros.jinja' import bin_index, out_of_range %}
with

indexed as (
    select
        *,
        {{ bin_index(limits) }} as bin_index
    from {{ ref('legs') }}
),

tested as (
    select
        *,
        {% for test, name in tests.items() %}
        {{ out_of_range(limits, name, name) }} as cut_{{ test }},
        {% endfor %}
    from indexed
),

packed as (
    select
        *,
        (
            0
            {% for test in tests %}
            + if(cut_{{ test }}, {{ 2 ** loop.index0 }}, 0)
            {% endfor %}
        )::smallint as cut
    from tested
)

select
    *,
    gap_s is null or cut > 0 as starts_segment,
    lead(gap_s is null or cut > 0, 1, true) over by_vessel as ends_segment,
    lead(cut, 1, 0) over by_vessel as next_cut
from packed
window by_vessel as ({{ in_vessel_order }})
