-- One row per track: a stretch of one vessel's reports that the method left whole.
create table tracks (
    track_id bigint not null,
    mmsi bigint not null,
    start_ts timestamp not null, -- Time of the first report, UTC
    end_ts timestamp not null, -- Time of the last report, UTC
    n_points bigint not null, -- Number of reports
    length_nm double not null, -- Sum of its legs, in nautical miles
    duration_s double not null, -- Time from start to end, in seconds
    hull_area_m2 double, -- Area of the convex hull in square metres; NULL beyond a hemisphere
    hull_perimeter_m double, -- Perimeter of the convex hull, in metres
    avg_course_change_deg double, -- Arccos of the mean cosine between legs; NULL up to 3 reports
    lat_span_deg double not null, -- Largest minus smallest latitude, in degrees
    lon_span_deg double not null, -- Largest minus smallest longitude in degrees, also across 180°
    lat_std_deg double not null, -- Spread of the latitudes: standard deviation, in degrees
    lon_std_deg double not null, -- Spread of the longitudes: standard deviation, in degrees
    start_lat double not null, -- Latitude of the first report, in degrees
    start_lon double not null, -- Longitude of the first report, in degrees
    end_lat double not null, -- Latitude of the last report, in degrees
    end_lon double not null, -- Longitude of the last report, in degrees
    start_reason varchar not null, -- The tests that cut just before it, or first_report
    end_reason varchar not null, -- The tests that cut just after it, or last_report
    ship_category varchar not null,
    is_accepted boolean not null, -- False if a rule rejected it
    rejected_by varchar, -- The first rule that fired
    geom geometry not null -- The line, as longitude and latitude; in parts where it crosses 180°
)
