// Draws many lines and marks on map tiles, and finds the one under the pointer.
// Places are in Web Mercator, on a world that is 1 wide and repeats to the east and west.
"use strict";

const TILE = 512;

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

// Each line's vertices and box. With `unwraps`, every leg goes the short way round the globe.
function unpackLines(packed, units, unwraps) {
  const xs = new Float64Array(packed.lon.length);
  const ys = new Float64Array(packed.lon.length);
  let lon = 0, lat = 0, end = 0;
  return packed.size.map((size) => {
    const start = end;
    const line = { xs, ys, start, end: (end += size), left: 9, right: -9, top: 9, bottom: -9 };
    for (let i = start; i < end; i++) {
      xs[i] = worldX((lon += packed.lon[i]) / units);
      ys[i] = worldY((lat += packed.lat[i]) / units);
      if (unwraps && i > start) xs[i] -= Math.round(xs[i] - xs[i - 1]);
      line.left = Math.min(line.left, xs[i]);
      line.right = Math.max(line.right, xs[i]);
      line.top = Math.min(line.top, ys[i]);
      line.bottom = Math.max(line.bottom, ys[i]);
    }
    return line;
  });
}

// A single place, in the shape of a line.
function spot(x, y) {
  return { xs: [x], ys: [y], start: 0, end: 1, left: x, right: x, top: y, bottom: y };
}

// Calls `visit(turn)` for each copy of the line, `turn` worlds to the east, that meets the view.
function eachCopy(line, view, visit) {
  if (line.top > view.bottom || line.bottom < view.top) return;
  for (let turn = Math.ceil(view.left - line.right); turn <= view.right - line.left; turn++) {
    visit(turn);
  }
}

// One tile's canvas. Its methods add to the current path, in pixels.
class Pen {
  constructor(context, coords) {
    this.context = context;
    this.scale = 256 * 2 ** coords.z;
    this.x = (coords.x * TILE) / this.scale;
    this.y = (coords.y * TILE) / this.scale;
    const [before, after] = [10 / this.scale, (TILE + 10) / this.scale];
    this.view = {
      left: this.x - before, right: this.x + after, top: this.y - before, bottom: this.y + after,
    };
  }

  line(line) {
    const { context, scale } = this;
    eachCopy(line, this.view, (turn) => {
      let lastX = 0, lastY = 0;
      for (let i = line.start; i < line.end; i++) {
        const x = (line.xs[i] + turn - this.x) * scale;
        const y = (line.ys[i] - this.y) * scale;
        if (i === line.start) context.moveTo(x, y);
        // The nudge makes a line of no length show as a dot.
        else if (i === line.end - 1) context.lineTo(x + 0.01, y);
        else if (Math.abs(x - lastX) + Math.abs(y - lastY) > 0.8) context.lineTo(x, y);
        else continue;
        lastX = x;
        lastY = y;
      }
    });
  }

  mark(place, draw) {
    eachCopy(place, this.view, (turn) =>
      draw((place.left + turn - this.x) * this.scale, (place.top - this.y) * this.scale));
  }

  circle(place, radius) {
    this.mark(place, (x, y) => {
      this.context.moveTo(x + radius, y);
      this.context.arc(x, y, radius, 0, 2 * Math.PI);
    });
  }

  cross(place, reach) {
    this.mark(place, (x, y) => {
      for (const side of [reach, -reach]) {
        this.context.moveTo(x - reach, y - side);
        this.context.lineTo(x + reach, y + side);
      }
    });
  }

  // Paints what `trace` makes of the items. Browsers are slow on one very long path.
  paint(items, trace, { fill, stroke, width }) {
    const { context } = this;
    Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
    for (let first = 0; first < items.length; first += 200) {
      context.beginPath();
      items.slice(first, first + 200).forEach(trace);
      if (fill) context.fill();
      if (stroke) context.stroke();
    }
  }
}

function canvasLayer(className, zIndex, draw) {
  const Layer = L.GridLayer.extend({
    createTile(coords) {
      const tile = document.createElement("canvas");
      const ratio = Math.min(window.devicePixelRatio || 1, 2);
      tile.width = tile.height = Math.round(TILE * ratio);
      const context = tile.getContext("2d");
      context.scale(ratio, ratio);
      context.lineCap = context.lineJoin = "round";
      draw(new Pen(context, coords));
      return tile;
    },
  });
  return new Layer({ className, zIndex, tileSize: TILE, updateWhenZooming: false, keepBuffer: 1 });
}

// The line nearest to (x, y), if one is within `reach`.
function nearest(lines, x, y, reach) {
  const view = { left: x - reach, right: x + reach, top: y - reach, bottom: y + reach };
  let best = null;
  for (const line of lines) {
    eachCopy(line, view, (turn) => {
      for (let i = line.start; i < line.end; i++) {
        const next = Math.min(i + 1, line.end - 1);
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

// The bounds of some lines, each taken in the copy of the world nearest to `x`.
function boundsOf(lines, x) {
  const bounds = L.latLngBounds([]);
  for (const line of lines) {
    const turn = Math.round(x - (line.left + line.right) / 2);
    bounds.extend(toLatLng(line.left + turn, line.top));
    bounds.extend(toLatLng(line.right + turn, line.bottom));
  }
  return bounds;
}
