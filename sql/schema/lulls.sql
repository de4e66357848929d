-- One row per hour and place in which a ship was slow (see answers/5_encounters/lulls.sql).
-- Kept so that an update can tell in which hours a new port, or one that has gone, matters.
create table aisduck_work.lulls (
    hour_no bigint not null,
    lat_no integer not null,
    lon_no integer not null,
    is_inshore boolean not null
)
