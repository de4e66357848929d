-- Writes each bucket's positions to a folder of its own, in one pass.
-- The nested cases are a binary search of the buckets' first MMSIs.
{% macro bucket(low, high) -%}
{%- set middle = (low + high + 1) // 2 -%}
{{ low if low == high else 'case when mmsi < %s then %s else %s end' % (
    firsts[middle] | literal, bucket(low, middle - 1), bucket(middle, high)
) }}
{%- endmacro %}
copy (
    select
        mmsi,
        ts,
        lat,
        lon,
        sog,
        cog,
        heading,
        nav_status,
        msg_type,
        second,
        file_id,
        {{ bucket(0, firsts | length - 1) }} as bucket
    from {{ ref('positions') }}
) to {{ folder | literal }} (
    format parquet,
    partition_by (bucket),
    compression uncompressed,
    row_group_size 16384
)
