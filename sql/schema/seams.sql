-- One row per time from which an update can redraw a timeline (see plumbing/seams/seams.sql).
create table aisduck_work.seams (
    mmsi bigint not null,
    ship_no integer not null,
    kind varchar not null,
    ts timestamp not null,
    from_ts timestamp not null,
    until_ts timestamp not null
)
