-- One row per passage from one stop to the vessel's next, if it has a track between them.
create table voyages (
    voyage_id bigint not null, -- Equal to origin_stop_id
    mmsi bigint not null,
    origin_stop_id bigint not null, -- The stop it left
    destination_stop_id bigint not null, -- The stop it reached
    start_ts timestamp not null, -- End of the origin stop, UTC
    end_ts timestamp not null, -- Start of the destination stop, UTC
    duration_s double not null,
    origin_lat double not null, -- Latitude of the origin stop, in degrees
    origin_lon double not null, -- Longitude of the origin stop, in degrees
    destination_lat double not null, -- Latitude of the destination stop, in degrees
    destination_lon double not null, -- Longitude of the destination stop, in degrees
    distance_nm double not null, -- Its tracks plus straight lines over the cuts, in nautical miles
    tracked_nm double not null, -- The part of that distance inside tracks, in nautical miles
    n_tracks bigint not null -- Number of tracks that it overlaps
)
