// The map: its layers, what is drawn on it, and what a click finds.
"use strict";

const map = L.map(byId("map") ?? element("div", {}), {
  minZoom: 0, maxZoom: 18, zoomSnap: 0.125, zoomAnimation: false, fadeAnimation: false, scrollWheelZoom: false,
});
const layers = {};
let shown = null;
// What the last drawing found room for.
let drawn = {};

function drawShips(pen) {
  const selected = selectedLines();
  drawn = drawTraffic(pen, shown, layers, selected.lines.length > 0);
  drawSelection(pen, selected, layers);
}

function drawNames(pen) {
  if (data.is_boxed) pen.strokeLines([boxOf(data.frame)], { stroke: INK, width: 1, alpha: 0.6 });
  if (layers.zones) drawZones(pen);
  drawn.labels = drawLabels(pen, labelsOf(view, { withPlaces: layers.names, withZones: layers.zones }));
  drawMarks(pen, selectedLines());
  drawScale(pen);
}

const canvases = [["coast", 1, drawCoast], ["ships", 3, drawShips], ["names", 4, drawNames]]
  .map((parts) => new CanvasLayer(...parts).addTo(map));

function redraw(from = 1) {
  if (!shown || !map.getSize().x) return;
  for (const layer of canvases.slice(from)) layer.redraw();
  // Paper has a width of its own, to which a picture can be scaled, and a live map cannot.
  const paper = byId("paper");
  [paper.width, paper.height] = [canvases[0].canvas.width, canvases[0].canvas.height];
  for (const { canvas } of canvases) paper.getContext("2d").drawImage(canvas, 0, 0);
}

function refreshMap() {
  const linesOf = (isOn, items, state) => (isOn ? view.choose(items) : [])
    .filter((item) => !state || item.state === state).map((item) => view.lineOf(item));
  shown = {
    ways: data.has_timeline ? linesOf(true, moves, "under_way") : linesOf(true, tracks, "track"),
    silences: linesOf(layers.silences, moves, "unheard"),
    stops: linesOf(layers.stops, stops),
    tracks: [...linesOf(layers.rejected, tracks, "rejected"), ...linesOf(layers.tracks, tracks, "track")],
    glimpses: linesOf(layers.glimpses, glimpses),
    dropped: linesOf(layers.dropped, dropped),
    encounters: (layers.encounters ? view.rows.encounter_rows : []).map((row) => ({ ...spot(row), event: row })),
  };
  redraw();
}

// The frame leaves out far strays, but has a shape of its own: fit what lies in it.
function wholeBounds() {
  const frame = boxOf(data.frame);
  const items = [...moves, ...stops, ...(data.has_timeline ? [] : tracks)];
  const [xs, ys] = [[], []];
  for (const { line } of items.length ? items : [...glimpses, ...dropped]) {
    line.xs.forEach((own, i) => {
      const [x, y] = [own - Math.floor(own - frame.left), line.ys[i]];
      if (x > frame.right || y < frame.top || y > frame.bottom) return;
      xs.push(x);
      ys.push(y);
    });
  }
  const { left, right, top, bottom } = data.is_boxed || !xs.length ? frame : lineOf(xs, ys);
  return L.latLngBounds(toLatLng(left, top), toLatLng(right, bottom));
}

function showWhole() {
  map.fitBounds(wholeBounds(), { padding: [20, 20], maxZoom: 15, animate: false });
}

function fit(lines, maxZoom) {
  if (!lines.length) return;
  const bounds = boundsOf(lines, worldX((data.frame.west + data.frame.east) / 2));
  map.fitBounds(bounds, { maxZoom, padding: [40, 40], animate: false });
}

function isInView(lines) {
  return map.getBounds().contains(boundsOf(lines, worldX(map.getCenter().lng)));
}

function lineAt({ lat, lng }) {
  const pixel = 1 / (256 * 2 ** map.getZoom());
  const own = selectedLines().lines;
  const candidates = [
    [shown.dropped, 5], [shown.encounters, 5], [shown.tracks, 8], [own.filter(({ xs }) => xs.length === 1), 6],
    [own, 6], [shown.stops, 4], [shown.glimpses, 5],
    [layers.lines ? shown.ways : [], 8], [shown.silences, 5],
  ];
  for (const [lines, reach] of candidates) {
    const found = nearest(lines, worldX(lng), worldY(lat), reach * pixel);
    if (found) return found;
  }
  return null;
}

// The method's own layers are listed apart. One with nothing in it is not offered.
function offerLayers() {
  const has = (items, state) => items.some((item) => item.state === state);
  const hasWays = data.has_timeline ? has(moves, "under_way") : has(tracks, "track");
  const isBare = !hasWays && !stops.length;
  for (const [group, name, label, symbol, colour, isOffered, checked] of [
    ["layers", "lines", data.has_timeline ? "Lines sailed" : "Tracks", "", INK, hasWays, true],
    ["layers", "arrows", "Arrows", "➤", INK, hasWays, true],
    ["layers", "stops", "Stops", "•", INK, stops.length, true],
    ["layers", "glimpses", "Ships heard too seldom", "○", INK, glimpses.length, isBare],
    ["layers", "density", "Density", "■", SHADES[3], hasWays, false],
    ["layers", "names", "Place names", "▪", INK, true, true],
    ["layers", "zones", "Zones and gates", "", ZONE, zones.length, true],
    ["layers", "encounters", "Encounters", "◆", "#d6007e", lists.encounter_rows.total, lists.encounter_rows.total <= 50],
    ["layers", "silences", "Silences", "┄", "#616e7c", has(moves, "unheard"), false],
    ["method-layers", "tracks", "Tracks", "", INK, data.has_timeline && has(tracks, "track"), false],
    ["method-layers", "rejected", "Rejected tracks", "", REJECTED, has(tracks, "rejected"), isBare],
    ["method-layers", "dropped", "Dropped reports", "×", DROPPED, dropped.length, isBare && !glimpses.length],
  ]) {
    if (!isOffered) continue;
    layers[name] = checked;
    addSwitch(group, { label, symbol, colour, checked, name }, ({ target }) => {
      layers[name] = target.checked;
      // The lines that were sailed would hide these.
      if (["tracks", "density"].includes(name) && "lines" in layers) {
        layers.lines = document.querySelector("[name=lines]").checked = !layers.tracks && !layers.density;
      }
      refreshMap();
    });
  }
}

function offerTiles({ url, credit }) {
  // Leaflet takes a credit as markup.
  const attribution = element("span", {}, credit).innerHTML;
  const tiles = L.tileLayer(url, { attribution, zIndex: 2 }).addTo(map);
  const look = { label: "Online base map", symbol: "▦", colour: INK, checked: true };
  addSwitch("layers", look, ({ target }) => (target.checked ? tiles.addTo(map) : tiles.remove()));
}

function startMap() {
  offerLayers();
  showWhole();
  map.attributionControl.setPrefix("Leaflet").addAttribution(data.coasts.at(-1).credit);
  if (data.tiles) offerTiles(data.tiles);
  byId("whole").onclick = showWhole;
  map.on("moveend", () => redraw(0));
  // The wheel scrolls the page, until the reader turns to the map.
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  map.on("click", ({ latlng }) => {
    const { item, event } = lineAt(latlng) ?? {};
    selectShip((item ?? event)?.ship ?? null, { item, event, keepsView: true });
  });
  map.on("mousemove", L.Util.throttle(({ latlng }) => {
    byId("map").classList.toggle("pointing", lineAt(latlng) !== null);
  }, 80));
}
