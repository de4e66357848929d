-- One row per clean report that is in no track.
create table outliers (
    mmsi bigint not null,
    ts timestamp not null,
    lat double not null,
    lon double not null,
    reason varchar not null -- Why the method dropped it
)
