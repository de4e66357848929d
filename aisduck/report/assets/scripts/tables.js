// The report's tables: their columns, and what choosing a row shows.
"use strict";

// With no title, a column is only in the CSV file. Its value is that of a field, or a function's.
function column(title, name, kind, value = name) {
  return { title, name, kind, value: typeof value === "string" ? (row) => row[value] : value };
}

function shipColumns(field = "ship", title = "Ship", prefix = "") {
  return [
    column(title, null, "text", (row) => row[field].label),
    column(null, `${prefix}name`, "text", (row) => row[field].name),
    column(null, `${prefix}mmsi`, "text", (row) => row[field].id),
    column(null, `${prefix}type`, "text", (row) => row[field].category.label),
  ];
}

const hasTypes = usedCategories.some((category) => category !== categories.at(-1));
const ifAny = (field, title) => (ships.some((ship) => ship[field]) ? title : null);
const ifTimeline = (...columns) => (data.has_timeline ? columns : []);
const placeColumn = (title, name, field = "place") => column(title, name, "text", (row) => row[field].label);
const zoneColumn = (title, name) => column(title, name, "text", (row) => row.zone.label);
const shipType = column(hasTypes ? "Type" : null, null, "text", (row) => row.ship.category.label);
const shipNumber = column(null, "ship_no", "count");
const nShips = column("Ships", "ships", "count", "n_ships");
const stay = column("Stay", "stay_hours", "duration", (row) => row.end_s - row.start_s);
const typicalStay = [
  column("Seen whole", "seen_whole", "count", "n_whole"),
  column("Their median stay", "median_stay_hours", "duration", "stay_s"),
];
const topSpeed = column("Top speed, kn", "top_speed_kn", "tenths");
const where = [column(null, "lat", "exact"), column(null, "lon", "exact")];
const seen = column("Seen", "seen", "text", ({ arrival_seen, departure_seen }) => (
  [["neither end", "only leaving"], ["only arriving", "whole"]][arrival_seen][departure_seen]
));

// Each side with its opposite, if a ship went to either.
const usedSides = SIDES.filter((side, n) => (
  lists.gate_totals.rows.some((row) => row[`n_${side}`] + row[`n_${SIDES[n ^ 1]}`])
));

const showEvent = (row, origin) => selectShip(row.ship, { event: row, origin });
const showThings = (...fields) => (row, origin) => showPlaces(fields.map((name) => row[name]), origin);

// A gate or zone that nothing passed has a row too.
function withIdle(kind, zeros) {
  return (rows) => {
    const busy = new Set(rows.map(({ zone }) => zone));
    const idle = zones.filter((zone) => zone.kind === kind && !busy.has(zone));
    return [...rows, ...idle.map((zone) => ({ zone, n_ships: 0, ...zeros }))];
  };
}

const TABLES = {
  "places": {
    list: "place_totals", noun: "place", order: "calls", onChoice: showThings("place"),
    columns: [
      placeColumn("Place", "place"),
      column("Calls", "calls", "count", "n_calls"),
      nShips,
      ...typicalStay,
      {
        ...column("Waited, of calls known", "calls_that_waited", "count", "n_waits"),
        show: ({ n_waits, n_known }) => (n_known ? `${number(n_waits)} of ${number(n_known)}` : null),
      },
      column(null, "calls_with_wait_known", "count", "n_known"),
      column("Median wait", "median_wait_hours", "duration", "wait_s"),
      column("Country", "country", "text", (row) => row.place.country),
      ...["lat", "lon"].map((name) => column(null, name, "exact", (row) => row.place[name])),
    ],
  },
  "port-calls": {
    list: "call_rows", noun: "call", order: "arrival_utc", onChoice: showEvent,
    columns: [
      ...shipColumns(),
      shipNumber,
      placeColumn("Place", "place"),
      column("Arrived", "arrival_utc", "time", "start_s"),
      column("Left", "departure_utc", "time", "end_s"),
      stay,
      // Where the kind of no stop is known, neither is this.
      ...[["At anchor", "anchor"], ["At berth", "berth"]].map(([title, kind]) => column(
        title, `${kind}_hours`, "duration", (row) => (row.anchor_s + row.berth_s ? row[`${kind}_s`] : null),
      )),
      column(null, "unclear_hours", "duration", "unclear_s"),
      seen,
      shipType,
    ],
  },
  "routes": {
    list: "route_totals", noun: "route", order: "trips", onChoice: showThings("origin", "place"),
    columns: [
      placeColumn("From", "from", "origin"),
      column("To", null, "text", ({ origin, place }) => place.label + (origin === place ? " (out and back)" : "")),
      placeColumn(null, "to"),
      column("Trips", "trips", "count", "n_trips"),
      nShips,
      column("Trips with a silence", "trips_with_silence", "count", "n_unheard"),
      column("Median time", "median_hours", "duration", "trip_s"),
      column("Median distance, nm", "median_nm", "tenths", "trip_nm"),
    ],
  },
  "vessels": {
    list: "ship_totals", noun: "ship", order: "sailed_nm",
    onChoice: (row, origin) => selectShip(row.ship, { origin }),
    columns: [
      ...shipColumns(),
      column("Sailed, nm", "sailed_nm", "tenths"),
      ...(data.has_calls ? [column("Calls", "calls", "count", "n_calls")] : []),
      column(data.has_timeline ? "Under way" : "In tracks", "under_way_hours", "duration", "under_way_s"),
      ...ifTimeline(
        column("Stopped", "stopped_hours", "duration", "stopped_s"),
        column("Unheard", "unheard_hours", "duration", "unheard_s"),
        column(ifAny("is_shared", "MMSI shared"), "mmsi_is_shared", "text", (row) => (row.ship.is_shared ? "yes" : "no")),
      ),
      column("Present from", "present_from_utc", "time", "first_s"),
      column("Until", "present_until_utc", "time", "last_s"),
      shipType,
      column(ifAny("name", "MMSI"), null, "text", (row) => row.ship.id),
      column(ifAny("flag", "Flag"), "flag", "text", (row) => row.ship.flag),
      column(null, "length_m", "tenths", (row) => row.ship.length_m),
    ],
  },
  "gates": {
    list: "gate_totals", noun: "row", order: "day_utc", onChoice: showThings("zone"),
    complete: withIdle("gate", { day_s: null, n_crossings: 0, n_unheard: 0 }),
    columns: [
      zoneColumn("Gate", "gate"),
      column("Day, UTC", "day_utc", "day", "day_s"),
      column("Hours covered", "hours_covered", "tenths", ({ day_s }) => (day_s === null ? null : view.hoursOf(day_s))),
      column("Crossings", "crossings", "count", "n_crossings"),
      nShips,
      ...usedSides.map((side) => column(`Going ${side}`, `going_${side}`, "count", (row) => row[`n_${side}`] ?? 0)),
      column("Inferred", "crossings_inferred", "count", "n_unheard"),
    ],
  },
  "gate-crossings": {
    list: "crossing_rows", noun: "crossing", order: "time_utc", onChoice: showEvent,
    columns: [
      ...shipColumns(),
      shipNumber,
      zoneColumn("Gate", "gate"),
      column("Time", "time_utc", "time", "time_s"),
      column("Direction", "direction", "text"),
      column("Speed, kn", "speed_kn", "tenths"),
      column("Inferred", "is_inferred", "text", (row) => (row.is_unheard ? "yes" : "no")),
      shipType,
      ...where,
    ],
  },
  "zones": {
    list: "zone_totals", noun: "zone", order: "visits", onChoice: showThings("zone"),
    complete: withIdle("zone", { n_visits: 0, n_whole: 0, stay_s: null, top_speed_kn: null }),
    columns: [zoneColumn("Zone", "zone"), column("Visits", "visits", "count", "n_visits"), nShips, ...typicalStay, topSpeed],
  },
  "zone-visits": {
    list: "visit_rows", noun: "visit", order: "entry_utc", onChoice: showEvent,
    columns: [
      ...shipColumns(),
      shipNumber,
      zoneColumn("Zone", "zone"),
      column("Entered", "entry_utc", "time", "start_s"),
      column("Left", "exit_utc", "time", "end_s"),
      stay,
      column("Sailed, nm", "sailed_nm", "tenths", "distance_nm"),
      topSpeed,
      seen,
      shipType,
    ],
  },
  "encounters": {
    list: "encounter_rows", noun: "encounter", order: "closest_utc", onChoice: showEvent,
    columns: [
      ...shipColumns(),
      ...shipColumns("other", "Other ship", "other_"),
      column("Closest at", "closest_utc", "time", "time_s"),
      column("Kind", "kind", "text", (row) => words(row.kind)),
      column("Situation", "situation", "text", (row) => words(row.situation)),
      column("Distance, m", "distance_m", "count"),
      column("Lasted", "duration_hours", "duration", (row) => row.end_s - row.start_s),
      ...where,
    ],
  },
};

const tables = Object.entries(TABLES).filter(([id]) => byId(id)).map(([id, spec]) => (
  { ...spec, table: new Table(byId(id), spec) }
));

function fillTables(view) {
  for (const { list, table, complete } of tables) {
    const { isWhole, total, rows: held } = lists[list];
    const rows = view.rows[list];
    const isCounted = isWhole || (view.isFiltered && list.endsWith("_totals"));
    const sample = isCounted ? "" : `. This page holds only ${number(held.length)} of all ${number(total)}`;
    table.fill(rows && complete && isCounted ? complete(rows) : rows, sample);
  }
}

// The figures at the top. One that a sample cannot give is left open.
function fillHeadline(view) {
  const count = (name) => (
    !view.isFiltered ? lists[name].total : lists[name].isWhole ? view.rows[name].length : null
  );
  const totals = view.rows.ship_totals;
  const sailed = view.isFiltered ? totals && sum(totals, (row) => row.sailed_nm ?? 0) : data.sailed_nm;
  for (const figure of document.querySelectorAll("#totals dd")) {
    const { list } = figure.dataset;
    const n = !list ? sailed : view.isFiltered && list.endsWith("_totals") ? view.rows[list]?.length ?? null : count(list);
    figure.textContent = number(n, !list && n < 10 ? 1 : 0);
  }
}
