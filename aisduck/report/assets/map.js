// The map: what is shown, what is chosen, and what a click does. The data is from layers.py.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const [INK, DROPPED, REJECTED, HALO] = ["#1f2933", "#b2182b", "#c2c8ce", "#ffe14d"];

function rowsOf(table) {
  const names = Object.keys(table);
  return table[names[0]].map((_, n) => Object.fromEntries(names.map((k) => [k, table[k][n]])));
}

const categories = data.categories.map(([label, colour]) => ({ label, colour, count: 0 }));
const vessels = rowsOf(data.vessels).map((row) => (
  { ...row, category: categories[row.category], tracks: [], places: [] }
));

// Tracks, stops and dropped reports are items. Each has lines, and each line knows its item.
function itemsOf(table, facts) {
  return rowsOf(table).map((row) => {
    const item = { ...row, vessel: vessels[row.vessel], lines: [], facts };
    item.vessel.category.isUsed = true;
    if ("lon" in row) {
      item.lines.push({ ...spot(worldX(row.lon / data.units), worldY(row.lat / data.units)), item });
      item.vessel.places.push(item);
    }
    return item;
  });
}

const tracks = itemsOf(data.tracks, trackFacts);
const stops = itemsOf(data.stops, stopFacts);
const outliers = itemsOf(data.outliers, outlierFacts);
unpackLines(data.lines, data.units, true).forEach((line, n) => {
  line.item = tracks[data.lines.track[n]];
  line.item.lines.push(line);
});
for (const track of tracks.sort((a, b) => a.start_s - b.start_s)) {
  track.vessel.tracks.push(track);
  track.vessel.category.count += 1;
}

const coasts = data.coasts.map(({ frame, layers, rivers }) => {
  const [left, right] = [frame.west, frame.east].map(worldX);
  const [top, bottom] = [frame.north, frame.south].map(worldY);
  const [xs, ys] = [[left, right, right, left], [top, top, bottom, bottom]];
  return {
    area: { xs, ys, start: 0, end: 4, left, right, top, bottom },
    layers: layers.map((rings) => unpackLines(rings, data.units, false)),
    rivers: unpackLines(rivers, data.units, false),
  };
});

let shown = null;
let onlyVessel = null;
let chosen = null;

function drawCoast(pen) {
  const { sea, land, shore, river } = data.colours;
  const trace = (line) => pen.line(line);
  for (const coast of coasts) {
    pen.context.save();
    pen.paint([coast.area], trace, { fill: sea });
    pen.context.clip();
    coast.layers.forEach((rings, n) => {
      pen.paint(rings, trace, { stroke: shore, width: 1.2 });
      pen.paint(rings, trace, { fill: n % 2 ? sea : land });
    });
    pen.paint(coast.rivers, trace, { stroke: river, width: 0.8 });
    pen.context.restore();
  }
}

function drawItems(pen) {
  const isCrowded = shown.tracks.length > 5000 || shown.nVertices > 100000;
  // Browsers draw a line of one pixel many times faster than a wider one.
  const width = isCrowded && pen.scale < 2 ** 20 ? 1 / devicePixelRatio : 2;
  const isSpeck = ({ left, right, top, bottom, item }) => (
    (right - left + bottom - top) * pen.scale < 3 && item.vessel.tracks.length <= 5
  );
  for (const [stroke, lines] of shown.groups) {
    pen.paint(lines, (line) => pen.line(line), { stroke, width });
    if (shown.tracks.length > 1000) continue;
    pen.paint(lines.filter(isSpeck), (line) => pen.line(line), { stroke, width: 4 });
  }
  const radius = shown.stops.length > 1000 ? 2.5 : 3.5;
  pen.paint(shown.stops, (s) => pen.circle(s, radius), { fill: "#fff", stroke: INK, width: 1.2 });
  pen.paint(shown.outliers, (o) => pen.cross(o, 2.5), { stroke: DROPPED, width: 1.2 });
}

function drawChosen(pen) {
  if (!chosen) return;
  const { lines } = chosen;
  if (chosen.facts !== trackFacts) {
    return pen.paint(lines, (place) => pen.circle(place, 8), { stroke: INK, width: 2.5 });
  }
  const trace = (line) => pen.line(line);
  pen.paint(lines, trace, { stroke: HALO, width: 9 });
  pen.paint(lines, trace, { stroke: INK, width: 2.5 });
}

const map = L.map("map", { minZoom: 1, maxZoom: 18, fadeAnimation: false });
const itemLayer = canvasLayer("items", 3, drawItems);
const chosenLayer = canvasLayer("chosen", 4, drawChosen);

function refresh() {
  const wanted = (items, box) => (box && !box.checked ? [] : items).filter(({ vessel }) => (
    onlyVessel ? vessel === onlyVessel : vessel.category.box.checked
  ));
  const visible = wanted(tracks).filter((track) => track.rejected_by < 0 || rejectedBox.checked);
  const groups = new Map([[REJECTED, []], ...categories.map(({ colour }) => [colour, []])]);
  for (const track of visible) {
    groups.get(track.rejected_by < 0 ? track.vessel.category.colour : REJECTED).push(...track.lines);
  }
  const [rejected, ...accepted] = groups;
  shown = {
    tracks: visible.flatMap((track) => track.lines),
    // The rarest go on top, where they can be seen.
    groups: [rejected, ...accepted.sort((a, b) => b[1].length - a[1].length)],
    stops: wanted(stops, stopBox).flatMap((stop) => stop.lines),
    outliers: wanted(outliers, outlierBox).flatMap((outlier) => outlier.lines),
  };
  shown.nVertices = shown.tracks.reduce((n, line) => n + line.end - line.start, 0);
  const counts = `${number(visible.length)} of ${some(data.n_tracks, "track")} shown`;
  document.getElementById("status").replaceChildren(...(onlyVessel
    ? [`${counts}: one vessel only. `, button("Show all vessels", () => isolate(null))]
    : [`${counts}. Click a track, a stop or a dropped report for its details.`]));
  itemLayer.redraw();
}

// Shows an item's details. With no item: those of the isolated vessel, or none.
function choose(item) {
  chosen = item;
  chosenLayer.redraw();
  const vessel = item ? item.vessel : onlyVessel;
  if (!vessel) {
    document.getElementById("details").hidden = true;
    return;
  }
  const buttons = [];
  const place = vessel.tracks.indexOf(item);
  const steps = item ? [["‹ Earlier", place - 1], ["Later ›", place + 1]] : [["First track", 0]];
  for (const [text, n] of place < 0 && item ? [] : steps) {
    if (vessel.tracks[n]) buttons.push(button(text, () => visit(vessel.tracks[n])));
  }
  buttons.push(onlyVessel
    ? button("Show all vessels", () => isolate(null))
    : button("Only this vessel", () => isolate(vessel)));
  const facts = item ? item.facts(item, data.phrases) : vesselFacts(vessel);
  showDetails(vessel, facts, buttons, () => (item ? choose(null) : isolate(null)));
}

function visit(track) {
  choose(track);
  const bounds = boundsOf(track.lines, worldX(map.getCenter().lng));
  if (!map.getBounds().contains(bounds)) fit(bounds, map.getZoom());
}

function fit(bounds, maxZoom) {
  const beside = map.getSize().x > 700 ? 330 : 20;
  map.fitBounds(bounds, { maxZoom, paddingTopLeft: [20, 20], paddingBottomRight: [beside, 20] });
}

function isolate(vessel) {
  onlyVessel = vessel;
  refresh();
  choose(null);
  const items = vessel ? (vessel.tracks.length ? vessel.tracks : vessel.places) : [];
  const lines = items.flatMap((item) => item.lines);
  if (!lines.length) return;
  const x = lines[0].left + Math.round(worldX(map.getCenter().lng) - lines[0].left);
  fit(boundsOf(lines, x), 14);
}

function itemAt({ lat, lng }) {
  const pixel = 1 / (256 * 2 ** map.getZoom());
  const find = (lines, reach) => nearest(lines, worldX(lng), worldY(lat), reach * pixel);
  return (find(shown.outliers, 5) || find(shown.stops, 5) || find(shown.tracks, 8))?.item ?? null;
}

function refilter() {
  onlyVessel = null;
  refresh();
  choose(null);
}

for (const category of categories.filter(({ isUsed }) => isUsed)) {
  category.box = addSwitch("categories", { ...category, checked: true }, refilter);
}
for (const [id, checked] of [["all", true], ["none", false]]) {
  document.getElementById(id).onclick = () => {
    for (const { box } of categories) if (box) box.checked = checked;
    refilter();
  };
}

function addLayer(label, colour, symbol, count, checked) {
  const box = addSwitch("layers", { label, colour, symbol, count, checked }, () => {
    refresh();
    choose(null);
  });
  box.disabled = !count;
  return box;
}

const nRejected = tracks.filter((track) => track.rejected_by >= 0).length;
const stopBox = addLayer("Stops", INK, "○", stops.length, stops.length > 0);
const outlierBox = addLayer("Dropped reports", DROPPED, "×", outliers.length, !tracks.length);
const rejectedBox = addLayer("Rejected tracks", REJECTED, "", nRejected, nRejected === tracks.length);
rejectedBox.parentNode.hidden = !nRejected;

const { west, south, east, north } = data.frame;
// The frame has a margin of its own, and whole zoom levels add more.
map.fitBounds(L.latLngBounds([south, west], [north, east]).pad(-0.06));
refresh();
for (const layer of [canvasLayer("coast", 1, drawCoast), itemLayer, chosenLayer]) layer.addTo(map);
map.getContainer().style.background = data.colours.sea;
map.attributionControl.setPrefix("Leaflet").addAttribution(data.coasts.at(-1).credit);

const Scale = L.Control.Scale.extend({
  _updateImperial(mostMetres) {
    const most = mostMetres / 1852;
    const miles = this._getRoundNum(most * 1000) / 1000;
    this._updateScale(this._iScale, `${miles} nm`, miles / most);
  },
});
new Scale().addTo(map);

if (data.tiles) {
  // Leaflet takes a credit as markup.
  const attribution = element("span", {}, data.tiles.credit).innerHTML;
  const tiles = L.tileLayer(data.tiles.url, { attribution, zIndex: 2 }).addTo(map);
  const look = { label: "Online base map", symbol: "▦", colour: INK, checked: true };
  addSwitch("layers", look, (event) => (event.target.checked ? tiles.addTo(map) : tiles.remove()));
}

map.on("click", (event) => choose(itemAt(event.latlng)));
map.on("mousemove", L.Util.throttle((event) => {
  map.getContainer().classList.toggle("pointing", itemAt(event.latlng) !== null);
}, 80));
offerSearch(vessels, isolate);
