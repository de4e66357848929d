-- One row at most: the earlier sighting of this content under this path.
delete from aisduck_work.sightings
where path = {{ path | literal }} and content_hash = {{ content_hash | literal }}
