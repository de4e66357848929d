-- One row: whether the input has anything for the optional filter steps to do.
select
    exists(
        select 1 from {{ ref('file_vessels') }}
        where n_coarse > 0
    ) as has_coarse_fixes,
    exists(
        select 1 from {{ ref('files') }}
        where not has_sog and n_positions > 0
    ) as has_files_without_sog
