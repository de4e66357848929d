// The data of content.py, as objects that refer to each other.
"use strict";

const data = JSON.parse(byId("data").textContent);

function rowsOf(table = {}) {
  const names = Object.keys(table);
  return (table[names[0]] ?? []).map((_, n) => {
    const row = {};
    for (const name of names) row[name] = table[name][n];
    return row;
  });
}

const categories = data.categories.map(([label, colour]) => ({ label, colour }));
const ships = rowsOf(data.ships).map((row) => ({
  ...row,
  category: categories[row.category],
  label: row.name || row.id,
  periods: [],
  tracks: [],
}));
const usedCategories = categories.filter((each) => ships.some((ship) => ship.category === each));
// Grey is for the few of unknown type among others.
if (usedCategories.length === 1 && usedCategories[0] === categories.at(-1)) {
  usedCategories[0].colour = "#0072b2";
}
const places = rowsOf(data.places).map((row) => (
  { ...row, label: row.name ?? `Unnamed, ${position(row.lat, row.lon, 2)}`, lines: [spot(row)] }
));
const zones = rowsOf(data.zones).map((row) => (
  { ...row, label: row.name + (row.is_cut ? " (the part in the box)" : ""), lines: [] }
));

function linked(table) {
  const targets = { ship: ships, other: ships, place: places, origin: places, zone: zones };
  const names = Object.keys(targets).filter((name) => name in (table ?? {}));
  return rowsOf(table).map((row) => {
    for (const name of names) row[name] = targets[name][row[name]] ?? null;
    return row;
  });
}

const lists = Object.fromEntries(Object.entries(data.lists).map(([name, { rows, total }]) => {
  const held = linked(rows);
  return [name, { rows: held, total, isWhole: held.length === total }];
}));

// An item is a stretch of one ship's time, with a line or a spot that knows it.
function itemsOf(table, vertices, more = {}) {
  const lines = vertices ? unpackLines(vertices, data.units) : null;
  return linked(table).map((row, n) => {
    const item = Object.assign(row, more);
    item.line = Object.assign(lines ? lines[n] : spot(row), { item });
    return item;
  });
}

const byStart = (a, b) => a.start_s - b.start_s;
const moves = itemsOf(data.period_spans, data.period_vertices);
const stops = itemsOf(data.stops, null, { state: "stopped" });
const tracks = itemsOf(data.track_spans, data.track_vertices, { ship_no: 1 });
const dropped = itemsOf(data.dropped, null, { state: "dropped" });
const glimpses = lists.ship_totals.rows.filter(({ lat }) => lat !== null).map(({ ship, last_s, lat, lon }) => {
  const item = { ship, state: "glimpsed", start_s: last_s, end_s: last_s };
  return Object.assign(item, { line: { ...spot({ lat, lon }), item } });
});
const trackRows = rowsOf(data.tracks);
for (const item of dropped) item.start_s = item.end_s = item.time_s;
for (const item of [...moves, ...stops].sort(byStart)) item.ship.periods.push(item);
for (const item of tracks.sort(byStart)) {
  item.track = trackRows[item.track];
  item.ship.tracks.push(item);
}
// With no timeline, the accepted tracks stand in for it.
if (!data.has_timeline) {
  for (const ship of ships) ship.periods = ship.tracks.filter(({ state }) => state === "track");
}

if (data.frame) {
  const owners = linked({ zone: data.outlines.zone });
  unpackLines(data.outlines, data.units).forEach((line, n) => owners[n].zone.lines.push(line));
}
