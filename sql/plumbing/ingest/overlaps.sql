-- One row per earlier file with positions of the same vessel and time as file `file_id` has.
with

added as (
    select * from aisduck_work.file_vessels
    where file_id = {{ file_id | literal }}
),

suspects as (
    select earlier.file_id
    from aisduck_work.file_vessels as earlier
    inner join added
        on
            earlier.mmsi = added.mmsi
            and earlier.first_ts <= added.last_ts
            and earlier.last_ts >= added.first_ts
    where earlier.file_id != added.file_id
),

shared as (
    select
        earlier.file_id,
        count(*) as n_positions
    from main.positions as earlier
    semi join suspects on earlier.file_id = suspects.file_id
    semi join main.positions as own
        on earlier.mmsi = own.mmsi and earlier.ts = own.ts and own.file_id = {{ file_id | literal }}
    group by earlier.file_id
)

select
    files.file_id,
    files.path,
    shared.n_positions
from shared
inner join main.files as files on shared.file_id = files.file_id
order by shared.n_positions desc, files.file_id asc
