-- One row per hour and meeting of two ships in it (see answers/5_encounters/meetings.sql).
-- Kept so that an update need compare the ships only in the hours that change.
create table aisduck_work.meetings (
    kind varchar not null,
    hour_no bigint not null,
    mmsi bigint not null,
    ship_no integer not null,
    other_mmsi bigint not null,
    other_ship_no integer not null,
    from_us bigint not null,
    to_us bigint not null,
    within_us bigint not null,
    closest struct(distance_mm double, at_us bigint, x double, y double, z double) not null,
    opening struct(
        rx double, ry double, rz double, x double, y double, z double,
        bow_deg double, other_bow_deg double
    ) not null
)
