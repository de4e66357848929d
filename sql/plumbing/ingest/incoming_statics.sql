-- One row per static report of the file being read, some repeats not yet folded.
create or replace temporary table incoming_statics as
select * from {{ ref('static_reports') }}
where false
