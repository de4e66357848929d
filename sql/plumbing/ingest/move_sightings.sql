-- One row per sighting of a replaced file. Its copies and earlier lengths stay known.
update aisduck_work.sightings
set file_id = {{ file_id | literal }}
where file_id = {{ old_id | literal }}
