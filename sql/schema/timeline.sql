-- One row per period of one ship. From its first report to its last, each period starts at the
-- instant at which the one before it ends.
create table timeline (
    period_id bigint not null, -- The MMSI, then the number of the vessel's period in six digits
    mmsi bigint not null,
    ship_no integer not null, -- Which of the MMSI's ships, as first heard; 1 unless it is shared
    state varchar not null, -- What the ship did: under_way, stopped or unheard
    start_ts timestamp not null, -- Time of the report that begins the period, UTC
    end_ts timestamp not null, -- Time of the report that ends it and begins the next, UTC
    duration_s double not null,
    start_lat double not null,
    start_lon double not null,
    end_lat double not null,
    end_lon double not null,
    distance_nm double not null, -- Nautical miles sailed; 0 if stopped, a straight line if unheard
    unheard_s double not null, -- Seconds of it in long silences: all if unheard, some of a stop
    n_reports bigint not null, -- Its rows in timeline_points
    stop_id bigint, -- Its row in stops, if it is a stop
    voyage_id bigint, -- The voyage that it is part of, if any
    geom geometry not null -- The line, in parts where it crosses 180°; for a stop, its centre
)
