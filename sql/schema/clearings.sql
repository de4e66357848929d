-- One row per time from which an update can follow a ship through the zones
-- (see plumbing/seams/clearings.sql).
create table aisduck_work.clearings (
    mmsi bigint not null,
    ship_no integer not null,
    ts timestamp not null,
    from_ts timestamp not null,
    until_ts timestamp not null
)
