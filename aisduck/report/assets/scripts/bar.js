// A ship's timeline as a bar, with a row for each ship that uses its MMSI.
"use strict";

const TICK_STEPS = [60, 300, 900, 3600, 3 * 3600, 6 * 3600, 12 * 3600, ...[1, 2, 7, 14, 30, 91, 365].map((n) => n * DAY)];

// Returns the element of each of the items.
function drawBar(bar, items, [from, to], onChoice) {
  const percent = (seconds) => `${(100 * seconds) / (to - from || 1)}%`;
  const parts = new Map();
  const rows = grouped(items, (item) => item.ship_no).map((own) => {
    const row = element("div", { className: "row" });
    for (const item of own) {
      const [start, end] = [Math.max(item.start_s, from), Math.min(item.end_s, to)];
      const isRoomy = ((end - start) / (to - from)) * bar.clientWidth > 44;
      const part = element("span", { className: item.state, title: storyOf(item) }, isRoomy ? item.place?.name ?? "" : "");
      Object.assign(part.style, { left: percent(start - from), width: percent(end - start) });
      parts.set(item, part);
      row.append(part);
    }
    // The nearest is meant: many are too thin to hit.
    row.onclick = ({ clientX }) => {
      const { left, width } = row.getBoundingClientRect();
      const time = from + ((clientX - left) / width) * (to - from);
      const away = (item) => Math.max(item.start_s - time, time - item.end_s);
      onChoice(own.reduce((best, item) => (away(item) < away(best) ? item : best)));
    };
    return row;
  });
  const step = TICK_STEPS.find((each) => (to - from) / each <= bar.clientWidth / 90) ?? to - from;
  const axis = element("div", { className: "axis" });
  for (let time = Math.ceil(from / step) * step; time <= to; time += step) {
    const tick = element("span", {}, time % DAY ? iso(time).slice(11, 16) : utc(time, 10));
    tick.style.left = percent(time - from);
    if (((to - time) / (to - from)) * bar.clientWidth > (time % DAY ? 36 : 68)) axis.append(tick);
  }
  bar.replaceChildren(...rows, axis);
  return parts;
}
