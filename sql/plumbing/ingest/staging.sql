-- One row per row of the file being read, on its way to a table. Repeats are not yet folded.
create or replace temporary table {{ name }} as
select * from main.{{ table }}
where false
