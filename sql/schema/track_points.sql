-- One row per report in a track.
create table track_points (
    track_id bigint not null, -- The MMSI, then the number of the vessel's track in six digits
    mmsi bigint not null,
    ts timestamp not null,
    lat double not null,
    lon double not null,
    sog double,
    cog double
)
