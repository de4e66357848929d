// What the map shows besides ships: the coast, the names of places and zones, and a scale.
"use strict";

const ZONE = "#7b2d8e";

const coasts = (data.coasts ?? []).map(({ frame, layers, rivers, has_rough_rivers }) => ({
  dash: has_rough_rivers ? [7, 5] : [],
  area: boxOf(frame),
  layers: layers.map((rings) => unpackLines(rings, data.units)),
  rivers: unpackLines(rivers, data.units),
}));
const landmarks = linked(data.landmarks).map((row) => ({ ...row, at: spot(row) }));

function drawCoast(pen) {
  const { sea, land, shore, river } = data.colours;
  pen.paint([0], () => pen.context.rect(0, 0, pen.width, pen.height), { fill: sea });
  for (const coast of coasts) {
    pen.context.save();
    pen.strokeLines([coast.area], { fill: sea });
    pen.context.clip();
    coast.layers.forEach((rings, n) => {
      pen.strokeLines(rings, { stroke: shore, width: 1.2 });
      pen.strokeLines(rings, { fill: n % 2 ? sea : land });
    });
    pen.strokeLines(coast.rivers, { stroke: river, width: coast.dash.length ? 2 : 1, dash: coast.dash });
    pen.context.restore();
  }
}

function drawZones(pen) {
  for (const [kind, look] of [["zone", { width: 1.5, dash: [6, 4] }], ["gate", { width: 2.5 }]]) {
    const lines = zones.filter((zone) => zone.kind === kind).flatMap((zone) => zone.lines);
    pen.strokeLines(lines, { stroke: PAPER, width: look.width + 2, alpha: 0.7 });
    pen.strokeLines(lines, { stroke: ZONE, ...look });
  }
}

// The user's zones, then places by their calls, then other ports: none where one already stands.
function labelsOf(view, { withPlaces, withZones }) {
  const labels = [];
  for (const { name, lines: [line] } of withZones ? zones : []) {
    const east = line?.xs.indexOf(line.right);
    if (line) labels.push({ name, at: lineOf([line.right], [line.ys[east]]), weight: 600, fill: ZONE });
  }
  if (!withPlaces) return labels;
  const called = (view.rows.place_totals ?? lists.place_totals.rows)
    .filter(({ place }) => place.name && !(place.is_zone && withZones))
    .sort((a, b) => b.n_calls - a.n_calls).map(({ place }) => place);
  for (const { name, lines } of called) labels.push({ name, at: lines[0], weight: 600, hasDot: true });
  const named = new Set(called);
  for (const { name, at, place, reach_m } of landmarks) {
    if (!named.has(place)) labels.push({ name, at, weight: 400, fill: "#616e7c", hasDot: true, reach_m });
  }
  return labels;
}

// Returns the names that it found room for.
function drawLabels(pen, labels) {
  const taken = [[0, 0, 56, 84], [pen.width - 112, 0, pen.width, 44], [0, pen.height - 44, 170, pen.height]];
  const written = [];
  const most = (pen.width * pen.height) / 30000 + 3;
  for (const { name, at, weight, fill = INK, hasDot, reach_m } of labels) {
    if (written.length > most) break;
    // A port with no call is named only on a map that is close enough.
    if ((reach_m * pen.scale) / metresAt(at.top) < (reach_m > 10000 ? 1.5 : 4)) continue;
    pen.mark(at, (x, y) => {
      const width = pen.measure(name, weight, reach_m ? 11 : 12);
      const gap = reach_m ? 22 : 7;
      const boxes = [x + 6, x - 6 - width].map((left) => [left, y - 7, left + width, y + 7]);
      const box = boxes.find(([left, top, right, bottom]) => (
        left > 0 && top > 0 && right < pen.width && bottom < pen.height - 16 && !taken.some((other) => (
          Math.min(left, x) - gap < other[2] && Math.max(right, x) + gap > other[0]
          && top - gap < other[3] && bottom + gap > other[1]
        ))
      ));
      if (!box) return;
      taken.push([Math.min(box[0], x - 3), box[1], Math.max(box[2], x + 3), box[3]]);
      if (hasDot) pen.paint([0], () => pen.context.rect(x - 2, y - 2, 4, 4), { fill, stroke: PAPER, width: 2 });
      pen.write(name, box[0], y, fill);
      written.push(name);
    });
  }
  return written;
}

// It is true at the middle of the map.
function drawScale(pen) {
  const perPixel = metresAt(pen.y + pen.height / 2 / pen.scale) / pen.scale / 1852;
  const power = 10 ** Math.floor(Math.log10(perPixel * 110));
  const miles = power * [5, 2, 1].find((step) => step * power <= perPixel * 110);
  const [x, y, length] = [12, pen.height - 24, miles / perPixel];
  const trace = () => [[0, -4], [0, 0], [length, 0], [length, -4]].forEach(([dx, dy]) => pen.context.lineTo(x + dx, y + dy));
  pen.paint([0], trace, { stroke: PAPER, width: 4 });
  pen.paint([0], trace, { stroke: INK, width: 1.2 });
  pen.measure("", 400, 11);
  pen.write(`${number(miles, miles < 1 ? -Math.floor(Math.log10(miles) + 1e-9) : 0)} nm`, x + length + 6, y - 2);
}
