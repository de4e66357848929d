// Draws the ships: their lines, with arrows, and their stops.
"use strict";

const [DROPPED, REJECTED, HALO] = ["#b2182b", "#b4bcc4", "#ffd83d"];
const ARROW = [[5, 0], [-4, 3.6], [-2, 0], [-4, -3.6]];
const DIAMOND = [[4, 0], [0, 4], [-4, 0], [0, -4]];

// In groups of one colour. The unknown come first and the rarest last, to be drawn on top.
function byColour(lines) {
  const colourOf = ({ item }) => (item.state === "rejected" ? REJECTED : item.ship.category.colour);
  const bulk = (own) => own.length + lines.length * (colourOf(own[0]) === categories.at(-1).colour);
  return grouped(lines, colourOf).sort((a, b) => bulk(b) - bulk(a)).map((own) => [colourOf(own[0]), own]);
}

// How many times the lines would cover the view, were they a pixel wide.
function crowding(pen, lines) {
  let pixels = 0;
  for (const line of lines) {
    pen.legs(line, (x1, y1, x2, y2) => {
      if (x1 > 0 && y1 > 0 && x1 < pen.width && y1 < pen.height) {
        pixels += Math.min(Math.abs(x2 - x1) + Math.abs(y2 - y1), pen.width);
      }
    });
  }
  return pixels / (pen.width * pen.height);
}

function drawLines(pen, lines, isFaded) {
  const fade = isFaded ? 0.6 : 1;
  const crowd = crowding(pen, lines);
  // Browsers draw a line of one pixel many times faster than a wider one.
  const width = crowd > 0.15 ? 1 / Math.min(Math.max(devicePixelRatio, 1), 2) : crowd > 0.02 ? 1.3 : 1.8;
  const alpha = fade * Math.max(0.3, Math.min(0.95, 0.36 / crowd ** 0.3));
  const isSpeck = ({ left, right, top, bottom }) => (right - left + bottom - top) * pen.scale < 3;
  for (const [stroke, own] of isFaded ? [[REJECTED, lines]] : byColour(lines)) {
    pen.strokeLines(own, { stroke, width, alpha, batch: 20 });
    if (crowd < 0.02) pen.strokeLines(own.filter(isSpeck), { stroke, width: 3.5, alpha: fade });
  }
}

// An arrow every so far along a line, but no two close together.
function arrowsOf(pen, lines) {
  const [apart, cell, arrows, taken] = [90, 30, [], new Set()];
  for (const line of lines) {
    if ((line.right - line.left + line.bottom - line.top) * pen.scale < 30) continue;
    let ahead = 0;
    pen.legs(line, (x1, y1, x2, y2, i) => {
      const length = Math.hypot(x2 - x1, y2 - y1);
      if (i === 1) ahead = 20;
      if (ahead >= length) return void (ahead -= length);
      const [low, high] = pen.inView(x1, y1, x2, y2);
      for (let at = Math.max(ahead, low * length); at < high * length; at += apart) {
        const [x, y] = [x1 + ((x2 - x1) * at) / length, y1 + ((y2 - y1) * at) / length];
        const key = Math.floor(x / cell) * 4096 + Math.floor(y / cell);
        if ([-4097, -4096, -4095, -1, 0, 1, 4095, 4096, 4097].some((step) => taken.has(key + step))) continue;
        taken.add(key);
        arrows.push({ x, y, angle: Math.atan2(y2 - y1, x2 - x1), item: line.item });
      }
      ahead = apart - ((length - ahead) % apart);
    });
  }
  return arrows;
}

function drawArrows(pen, arrows) {
  for (const [fill, own] of byColour(arrows)) {
    pen.paint(own, ({ x, y, angle }) => pen.polygon(x, y, ARROW, angle), { fill, stroke: PAPER, width: 1.5 });
  }
}

function drawStops(pen, spots, alpha = 1, radius = spots.length > 300 ? 1.4 : 2) {
  pen.paint(spots, (at) => pen.circle(at, radius), { fill: INK, stroke: PAPER, width: 1, alpha: alpha * 0.85 });
}

function drawSilences(pen, lines, alpha = 1) {
  // A dashed line costs its whole length, so only the part in view is drawn.
  const trace = (line) => pen.legs(line, (x1, y1, x2, y2) => {
    pen.inView(x1, y1, x2, y2).forEach((share, n, [low, high]) => {
      if (high > low) pen.context[n ? "lineTo" : "moveTo"](x1 + share * (x2 - x1), y1 + share * (y2 - y1));
    });
  });
  pen.paint(lines, trace, { stroke: "#616e7c", width: 1.2, dash: [3, 5], alpha });
}

// All ships. They turn grey while one is selected.
function drawTraffic(pen, shown, layers, isFaded) {
  const fade = isFaded ? 0.3 : 1;
  const cells = layers.density ? densityOf(pen, shown.ways) : [];
  drawDensity(pen, cells);
  drawSilences(pen, shown.silences, fade * 0.7);
  if (layers.lines) drawLines(pen, shown.ways, isFaded);
  drawLines(pen, shown.tracks, isFaded);
  const hasArrows = layers.arrows && !isFaded;
  const arrows = hasArrows ? arrowsOf(pen, layers.lines ? shown.ways : shown.tracks) : [];
  drawArrows(pen, arrows);
  drawStops(pen, shown.stops, fade);
  for (const [stroke, own] of byColour(shown.glimpses)) {
    pen.paint(own, (at) => pen.circle(at, 2.5), { stroke, width: 1.5 });
  }
  pen.paint(shown.dropped, (at) => pen.cross(at, 2.5), { stroke: DROPPED, width: 1.2 });
  const diamond = (at) => pen.mark(at, (x, y) => pen.polygon(x, y, DIAMOND));
  pen.paint(shown.encounters, diamond, { fill: "#d6007e", stroke: PAPER, width: 1.5, alpha: fade });
  return { cells, arrows };
}

// The selected ships, with the chosen part of their way on top.
function drawSelection(pen, { lines, chosen }, layers) {
  const of = (...states) => lines.filter(({ item }) => states.includes(item.state));
  const ways = of("under_way", "track");
  const isBusy = crowding(pen, ways) > 0.01;
  pen.strokeLines(isBusy ? [] : ways, { stroke: PAPER, width: 4.5 });
  drawSilences(pen, of("unheard"));
  for (const [stroke, own] of byColour(ways)) {
    pen.strokeLines(own, { stroke, width: isBusy ? 1.2 : 2.2, alpha: isBusy ? 0.6 : 1, batch: 1 });
  }
  const long = chosen.filter(({ xs }) => xs.length > 1);
  pen.strokeLines(long, { stroke: HALO, width: 8 });
  pen.strokeLines(long, { stroke: INK, width: 2 });
  if (layers.arrows) drawArrows(pen, arrowsOf(pen, [...long, ...ways]));
  drawStops(pen, of("stopped"), 1, 3);
}

// Rings round the chosen places, and a glow along the chosen zones.
function drawMarks(pen, { chosen, marks }) {
  const spots = [...chosen, ...marks].filter(({ xs }) => xs.length === 1);
  pen.paint(spots, (at) => pen.circle(at, 9), { stroke: HALO, width: 6 });
  pen.paint(spots, (at) => pen.circle(at, 9), { stroke: INK, width: 1.5 });
  pen.strokeLines(marks.filter(({ xs }) => xs.length > 1), { stroke: HALO, width: 8, alpha: 0.5 });
}
