-- One row per length bin and metric: the range that a leg may have. A value on a bound is allowed.
create table thresholds (
    alpha double, -- The share of legs that the range was set to exclude
    length_bin_m integer, -- Lower edge of the length bin, in metres; NULL for all vessels pooled
    metric varchar not null, -- What is limited; the name ends in its unit
    lower double, -- Smallest allowed value; NULL for no limit
    upper double, -- Largest allowed value; NULL for no limit
    n_pairs bigint, -- Number of pairs that the range was fitted to
    source varchar not null -- Fitted to this bin or pooled; or from the paper, a file or an option
)
