-- One row per report that the judge dropped, or gave to a ship other than its MMSI's first.
-- With these, the view timeline_points needs no copy of the positions.
create table aisduck_work.exceptions (
    mmsi bigint not null,
    ts timestamp not null,
    lat double not null,
    lon double not null,
    ship_no integer,
    reason varchar
)
