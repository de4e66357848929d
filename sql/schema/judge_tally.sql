-- One row per vessel, file, day and verdict (see timeline/2_judge/judge_tally.sql).
create table aisduck_work.judge_tally (
    mmsi bigint not null,
    file_id integer not null,
    reason varchar,
    n_reports bigint not null,
    stamp_s smallint not null,
    day date
)
