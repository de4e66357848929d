// The hours that ships were under way in each cell of the view, per square kilometre.
"use strict";

const CELL = 5;
// Light to dark, from Matplotlib's inferno.
const SHADES = ["#f6d746", "#fca50a", "#f37819", "#dd513a", "#bc3754", "#932667", "#6a176e", "#320a5e"];

function densityOf(pen, lines) {
  const [nColumns, nRows] = [pen.width, pen.height].map((pixels) => Math.floor(pixels / CELL) + 1);
  const hours = new Float64Array(nColumns * nRows);
  for (const line of lines) {
    pen.legs(line, (x1, y1, x2, y2, i) => {
      const [low, high] = pen.inView(x1, y1, x2, y2);
      if (high <= low) return;
      const nSteps = Math.max(1, Math.ceil((Math.hypot(x2 - x1, y2 - y1) * (high - low) * 3) / CELL));
      const step = (high - low) / nSteps;
      for (let n = 0, share = low + step / 2; n < nSteps; n++, share += step) {
        const cell = Math.floor((y1 + share * (y2 - y1)) / CELL) * nColumns + Math.floor((x1 + share * (x2 - x1)) / CELL);
        hours[cell] += ((line.times[i] - line.times[i - 1]) * step) / 3600;
      }
    });
  }
  const cells = [];
  hours.forEach((own, n) => {
    if (!own) return;
    const [x, y] = [(n % nColumns) * CELL, Math.floor(n / nColumns) * CELL];
    const sideKm = (CELL * metresAt(pen.y + (y + CELL / 2) / pen.scale)) / pen.scale / 1000;
    cells.push({ x, y, hours: own, perKm2: own / sideKm ** 2 });
  });
  return cells;
}

// Paints the cells, on a logarithmic scale that fits the view, and fills in the legend.
function drawDensity(pen, cells) {
  byId("density-key").hidden = !cells.length;
  if (!cells.length) return;
  const sorted = Float64Array.from(cells, (cell) => cell.perKm2).sort();
  const high = +sorted[Math.floor(sorted.length * 0.99)].toPrecision(1);
  const low = +Math.min(sorted[Math.floor(sorted.length * 0.1)], high / 10).toPrecision(1);
  const shadeOf = ({ perKm2 }) => Math.max(0, Math.min(
    SHADES.length - 1, Math.floor((SHADES.length * Math.log(perKm2 / low)) / Math.log(high / low)),
  ));
  for (const own of grouped(cells, shadeOf)) {
    pen.paint(own, ({ x, y }) => pen.context.rect(x, y, CELL, CELL), { fill: SHADES[shadeOf(own[0])] });
  }
  const [least, ramp, most] = byId("density-key").querySelectorAll("span");
  const figure = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 1 });
  [least.textContent, most.textContent] = [`≤ ${figure(low)}`, `≥ ${figure(high)}`];
  ramp.style.background = `linear-gradient(to right, ${SHADES})`;
}
