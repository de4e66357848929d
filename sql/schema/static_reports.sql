-- One row per distinct static report in a file. Repeats are folded into n_reports.
create table static_reports (
    mmsi bigint not null,
    ts timestamp, -- Time of first reception, UTC
    last_ts timestamp, -- Time of last reception, UTC
    n_reports bigint not null, -- How often it was received
    msg_type tinyint,
    vessel_id varchar, -- The source's own id for the vessel, where that is text
    name varchar, -- Vessel name
    callsign varchar, -- Radio call sign
    imo integer, -- IMO number
    ship_type smallint, -- AIS ship type code
    length_m double, -- Length in metres
    width_m double, -- Width in metres
    to_bow_m smallint, -- Distance from the antenna to the bow in metres
    to_stern_m smallint, -- Distance from the antenna to the stern in metres
    to_port_m smallint, -- Distance from the antenna to the port side in metres
    to_starboard_m smallint, -- Distance from the antenna to the starboard side in metres
    draught_m double, -- Draught in metres
    destination varchar, -- Destination as the crew entered it
    file_id integer not null
)
