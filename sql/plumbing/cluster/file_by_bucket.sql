-- Writes one file's positions to a folder for each part of the MMSIs (see bucket_parts.sql).
-- Sorting keeps few files open.
copy (
    select
        * replace ({{ key | literal }}::bigint as file_id),
        hash(mmsi) % {{ n_buckets | literal }} as bucket
    from main.positions
    where file_id = {{ file_id | literal }}
    {% if n_buckets > 16 %}
    order by bucket
    {% endif %}
) to {{ folder | literal }} ( -- noqa: PRS
    format parquet, partition_by (bucket), dictionary_size_limit 4096
)
