// Lines and places in Web Mercator, on a world that is 1 wide and repeats to the east and west.
"use strict";

const WORLD_M = 2 * Math.PI * 6371e3;

function worldX(lon) {
  return (lon + 180) / 360;
}

function worldY(lat) {
  const sine = Math.sin((Math.max(-85.05, Math.min(85.05, lat)) * Math.PI) / 180);
  return 0.5 - Math.log((1 + sine) / (1 - sine)) / (4 * Math.PI);
}

function toLatLng(x, y) {
  return L.latLng((Math.atan(Math.sinh(Math.PI * (1 - 2 * y))) * 180) / Math.PI, x * 360 - 180);
}

// The metres on the ground that one world is wide, at this height on the map.
function metresAt(y) {
  return WORLD_M / Math.cosh(Math.PI * (1 - 2 * y));
}

function lineOf(xs, ys) {
  const line = { xs, ys, left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (let i = 0; i < xs.length; i++) {
    line.left = Math.min(line.left, xs[i]);
    line.right = Math.max(line.right, xs[i]);
    line.top = Math.min(line.top, ys[i]);
    line.bottom = Math.max(line.bottom, ys[i]);
  }
  return line;
}

// A single place, in the shape of a line.
function spot({ lat, lon }) {
  return lineOf([worldX(lon)], [worldY(lat)]);
}

function boxOf({ west, south, east, north }) {
  return lineOf([west, east, east, west, west].map(worldX), [north, north, south, south, north].map(worldY));
}

// The lines of packing.py. A ship's also has the seconds and metres since its start at each vertex,
// and each of its legs goes the short way round the globe.
function unpackLines(packed, units) {
  let [lon, lat, end] = [0, 0, 0];
  return packed.size.map((size) => {
    const start = end;
    end += size;
    const xs = packed.lon.slice(start, end).map((step) => worldX((lon += step) / units));
    const ys = packed.lat.slice(start, end).map((step) => worldY((lat += step) / units));
    if (!packed.seconds) return lineOf(xs, ys);
    for (let i = 1; i < size; i++) xs[i] -= Math.round(xs[i] - xs[i - 1]);
    const [times, metres] = [packed.seconds, packed.metres].map((steps) => {
      let sum = 0;
      return steps.slice(start, end).map((step) => (sum += step));
    });
    return { ...lineOf(xs, ys), times, metres };
  });
}

// The part of a ship's line between two times, which count from its start.
function cutLine(line, from, to) {
  const { times } = line;
  if (from <= 0 && to >= times.at(-1)) return line;
  const at = (time) => {
    const after = times.findIndex((each) => each > time);
    const i = after < 0 ? times.length - 1 : Math.max(after, 1);
    const share = Math.max(0, Math.min(1, (time - times[i - 1]) / (times[i] - times[i - 1]) || 0));
    return { i, of: (values) => values[i - 1] + share * (values[i] - values[i - 1]) };
  };
  const [first, last] = [at(from), at(to)];
  const part = (values) => [first.of(values), ...values.slice(first.i, last.i), last.of(values)];
  return { ...line, ...lineOf(part(line.xs), part(line.ys)), times: part(times), metres: part(line.metres) };
}

// Calls `visit(turn)` for each copy of the line, `turn` worlds to the east, that meets the area.
function eachCopy(line, area, visit) {
  if (line.top > area.bottom || line.bottom < area.top) return;
  for (let turn = Math.ceil(area.left - line.right); turn <= area.right - line.left; turn++) {
    visit(turn);
  }
}

// The line nearest to (x, y), if one is within `reach`.
function nearest(lines, x, y, reach) {
  const area = { left: x - reach, right: x + reach, top: y - reach, bottom: y + reach };
  let best = null;
  for (const line of lines) {
    eachCopy(line, area, (turn) => {
      for (let i = 0; i < line.xs.length; i++) {
        const next = Math.min(i + 1, line.xs.length - 1);
        const [ax, ay] = [line.xs[i] + turn - x, line.ys[i] - y];
        const [dx, dy] = [line.xs[next] - line.xs[i], line.ys[next] - line.ys[i]];
        const along = Math.max(0, Math.min(1, -(ax * dx + ay * dy) / (dx * dx + dy * dy) || 0));
        const distance = Math.hypot(ax + along * dx, ay + along * dy);
        if (distance < reach) [best, reach] = [line, distance];
      }
    });
  }
  return best;
}

// The bounds of some lines, the first in the copy of the world nearest to `x`, and each further
// one in that nearest to the one before.
function boundsOf(lines, x) {
  const bounds = L.latLngBounds([]);
  for (const line of lines) {
    const turn = Math.round(x - line.xs[0]);
    bounds.extend(toLatLng(line.left + turn, line.top));
    bounds.extend(toLatLng(line.right + turn, line.bottom));
    x = line.xs.at(-1) + turn;
  }
  return bounds;
}
