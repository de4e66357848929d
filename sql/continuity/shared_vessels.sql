-- One row per MMSI that several ships use.
select unnest({{ mmsis | literal }}::bigint[]) as mmsi
