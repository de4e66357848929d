// A canvas that covers the map's view, and the marks that are drawn on it.
"use strict";

const [INK, PAPER] = ["#1f2933", "#ffffff"];

// Its methods take lines and spots in the world's units, and add to the current path in pixels.
class Pen {
  constructor(context, map) {
    const { x, y } = map.getSize();
    const corner = map.getPixelBounds().min;
    this.scale = 256 * 2 ** map.getZoom();
    Object.assign(this, { context, width: x, height: y, x: corner.x / this.scale, y: corner.y / this.scale });
    const margin = 10 / this.scale;
    this.area = {
      left: this.x - margin, right: this.x + x / this.scale + margin,
      top: this.y - margin, bottom: this.y + y / this.scale + margin,
    };
  }

  // Calls `visit` with the pixels of each leg that may be in view, and the number of its end.
  legs(line, visit) {
    const { scale } = this;
    eachCopy(line, this.area, (turn) => {
      const x = (i) => (line.xs[i] + turn - this.x) * scale;
      const y = (i) => (line.ys[i] - this.y) * scale;
      for (let i = 1; i < line.xs.length; i++) visit(x(i - 1), y(i - 1), x(i), y(i), i);
    });
  }

  // The shares of a leg, from 0 to 1, between which it is in view. None, unless the second is greater.
  inView(x1, y1, x2, y2) {
    let [low, high] = [0, 1];
    for (const [from, step, most] of [[x1, x2 - x1, this.width], [y1, y2 - y1, this.height]]) {
      if (step === 0 && (from < 0 || from > most)) return [1, 0];
      if (step === 0) continue;
      low = Math.max(low, Math.min(-from / step, (most - from) / step));
      high = Math.min(high, Math.max(-from / step, (most - from) / step));
    }
    return [low, high];
  }

  line(line) {
    const { context, scale } = this;
    const last = line.xs.length - 1;
    eachCopy(line, this.area, (turn) => {
      let [lastX, lastY] = [0, 0];
      for (let i = 0; i <= last; i++) {
        const x = (line.xs[i] + turn - this.x) * scale;
        const y = (line.ys[i] - this.y) * scale;
        if (i === 0) context.moveTo(x, y);
        // The nudge makes a line of no length show as a dot.
        else if (i === last) context.lineTo(x + 0.01, y);
        else if (Math.abs(x - lastX) + Math.abs(y - lastY) > 0.8) context.lineTo(x, y);
        else continue;
        lastX = x;
        lastY = y;
      }
    });
  }

  mark(place, draw) {
    eachCopy(place, this.area, (turn) =>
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

  polygon(x, y, corners, angle = 0) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    corners.forEach(([ahead, aside], n) => {
      this.context[n ? "lineTo" : "moveTo"](x + ahead * cos - aside * sin, y + ahead * sin + aside * cos);
    });
    this.context.closePath();
  }

  // Paints what `trace` makes of the items. Browsers are slow on one very long path.
  paint(items, trace, { fill, stroke, width, alpha = 1, dash = [], batch = 200 }) {
    const { context } = this;
    Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: width, globalAlpha: alpha });
    context.setLineDash(dash);
    for (let first = 0; first < items.length; first += batch) {
      context.beginPath();
      items.slice(first, first + batch).forEach(trace);
      if (stroke) context.stroke();
      if (fill) context.fill();
    }
    context.globalAlpha = 1;
    context.setLineDash([]);
  }

  strokeLines(lines, look) {
    this.paint(lines, (line) => this.line(line), look);
  }

  // The text's width, in a font that stays set for `write`.
  measure(text, weight = 400, size = 12) {
    this.context.font = `${weight} ${size}px ${getComputedStyle(document.body).fontFamily}`;
    return this.context.measureText(text).width;
  }

  write(text, x, y, fill = INK) {
    const { context } = this;
    Object.assign(context, { fillStyle: fill, strokeStyle: "#ffffffe6", lineWidth: 3.5, textBaseline: "middle" });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }
}

const CanvasLayer = L.Layer.extend({
  initialize(className, zIndex, draw) {
    this.canvas = element("canvas", { className });
    this.canvas.style.zIndex = zIndex;
    this.draw = draw;
  },

  onAdd(map) {
    this.map = map;
    map.getPane("tilePane").append(this.canvas);
    map.on("zoom viewreset", this.follow, this);
  },

  // Until it is drawn again, the old picture keeps its place on the ground.
  follow() {
    if (!this.centre) return;
    const scale = this.map.getZoomScale(this.map.getZoom(), this.zoom);
    const corner = this.map.latLngToLayerPoint(this.centre).subtract(this.size.multiplyBy(scale / 2));
    L.DomUtil.setTransform(this.canvas, corner, scale);
  },

  redraw() {
    const { canvas, map } = this;
    const ratio = Math.min(Math.max(window.devicePixelRatio, 1), 2);
    Object.assign(this, { centre: map.getCenter(), zoom: map.getZoom(), size: map.getSize() });
    L.DomUtil.setTransform(canvas, map.containerPointToLayerPoint([0, 0]), 1);
    Object.assign(canvas, { width: Math.round(this.size.x * ratio), height: Math.round(this.size.y * ratio) });
    Object.assign(canvas.style, { width: `${this.size.x}px`, height: `${this.size.y}px` });
    const context = canvas.getContext("2d");
    context.scale(ratio, ratio);
    context.lineCap = context.lineJoin = "round";
    this.draw(new Pen(context, map));
  },
});
