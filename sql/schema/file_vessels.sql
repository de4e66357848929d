-- One row per file and vessel with positions in it. Builds are planned from this.
create table aisduck_work.file_vessels (
    file_id integer not null,
    mmsi bigint not null,
    n_positions bigint not null,
    n_coarse bigint not null, -- Positions of type 27
    first_ts timestamp not null,
    last_ts timestamp not null
)
