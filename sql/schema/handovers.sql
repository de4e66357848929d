-- One row per sitting and ship heard before it (see plumbing/seams/handovers.sql).
create table aisduck_work.handovers (
    mmsi bigint not null,
    sitting date not null,
    place integer not null,
    ship_no integer not null,
    start_s double not null,
    start_lat double not null,
    start_lon double not null,
    end_s double not null,
    end_lat double not null,
    end_lon double not null,
    speed_m_s double not null,
    size bigint not null,
    is_doubted boolean not null
)
