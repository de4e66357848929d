-- One row per row that a file gave to a table.
delete from {{ table }}
where file_id = {{ file_id | literal }}
