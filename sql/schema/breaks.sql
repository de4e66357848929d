-- One row per time at which method continuity ends a track (see continuity/breaks.sql).
create table aisduck_work.breaks (
    mmsi bigint not null,
    ship_no integer not null,
    ts timestamp not null,
    is_jump boolean not null,
    until_ts timestamp
)
