-- One row per build. The last one made the stored tracks.
create table runs (
    run_id integer not null, -- Number of the build, from 1
    finished_at timestamp not null, -- When it finished, UTC
    method varchar not null, -- The method that made the tracks
    settings varchar not null, -- All its settings, as JSON
    file_ids integer[] not null, -- The files that it was built from
    counts map (varchar, bigint) not null, -- Reports by outcome, split points by test, tracks
    is_incremental boolean not null, -- Whether it rebuilt only what new data could change
    aisduck_version varchar not null, -- The aisduck release that ran it
    duckdb_version varchar not null, -- The DuckDB release that ran it
    fitted_run_id integer -- For an update with fitted thresholds, the build that fitted them
)
