-- One row: a file that has been read to its end.
insert into {{ ref('files') }} by name
select
    $file_id as file_id,
    $path as path,
    $format as format,
    $content_hash as content_hash,
    $size_bytes as size_bytes,
    $options as options,
    $has_sog as has_sog,
    $n_lines as n_lines,
    $n_position_lines as n_position_lines,
    $n_static_lines as n_static_lines,
    $n_other_lines as n_other_lines,
    $n_skipped_lines as n_skipped_lines,
    $n_rejects as n_rejects,
    $n_positions as n_positions,
    $n_static_reports as n_static_reports,
    map($other_types::smallint [], $other_counts::bigint []) as other_messages,
    $notes::varchar [] as notes,
    make_timestamp(epoch_us(now())) as loaded_at
