-- One row per spell (see stops/spells.sql). Kept so that a new day can extend old stops.
create table aisduck_work.spells (
    mmsi bigint not null,
    start_ts timestamp not null,
    end_ts timestamp not null,
    spell_no bigint not null,
    is_still boolean not null,
    n_reports bigint not null,
    n_fast bigint not null,
    lat double not null,
    lon double not null,
    south double not null,
    north double not null,
    west_offset double not null,
    east_offset double not null
)
