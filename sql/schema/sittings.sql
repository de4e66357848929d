-- One row per ship and run of days that were judged together (see plumbing/seams/sittings.sql).
create table aisduck_work.sittings (
    mmsi bigint not null,
    ship_no integer not null,
    sitting date not null,
    next_day date not null,
    n_positions bigint not null,
    n_minutes bigint not null,
    first_sure_ts timestamp,
    last_sure_ts timestamp
)
