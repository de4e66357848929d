-- One row per report, with a flag for each test that the leg before it fails.
-- `cut` holds the same flags as bits, in the order of `tests`; 0 is no cut.
{% from 'macros.jinja' import failed_tests %}
with

tested as (
    select
        *,
        {{ failed_tests(limits, tests.values()) }}::smallint as cut
    from {{ ref('legs') }}
)

select
    *,
    {% for test in tests %}
    cut & {{ 2 ** loop.index0 }} > 0 as cut_{{ test }},
    {% endfor %}
    gap_s is null or cut > 0 as starts_segment
from tested
