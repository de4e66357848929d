-- Takes the repeats out of the sorted rows. Unlike a join, a delete keeps their order.
delete from {{ ref('sorted_positions') }}
where rowid in (select repeats.row_id from {{ ref('repeats') }} as repeats)
