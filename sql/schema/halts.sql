-- One row per halt, and per count of visits to the place of one (see timeline/3_stays/halts.sql).
-- Kept so that a new day can show a place to be one of call.
create table aisduck_work.halts (
    mmsi bigint not null,
    cube_no bigint not null,
    n_halts bigint not null,
    has_short_stays boolean not null,
    n_visits bigint not null,
    ts timestamp
)
