-- One row per vessel with reports that the last build filtered out (see audit/filter_tally.sql).
create table aisduck_work.filter_tally (
    mmsi bigint not null,
    n_reports bigint not null,
    fingerprint bigint not null
)
