// The controls that choose a time, types and a name, for the map and all the tables at once.
"use strict";

const MOST_DAYS = 1100;
// What the fields show at first, and what stands for no limit.
const WHOLE = [Math.floor(data.period[0] / 60) * 60, Math.floor(data.period[1] / 60) * 60 + 60];
const wholePeriod = byId("period").textContent;
let view = new View();

// Adds a checkbox to a fieldset, and returns it. Without a `symbol`, its swatch is a line.
function addSwitch(group, { label, colour, symbol = "", checked, name = "" }, onchange) {
  const box = element("input", { type: "checkbox", checked, name, onchange });
  const swatch = element("span", { className: "swatch", ariaHidden: "true", textContent: symbol });
  swatch.style[symbol ? "color" : "background"] = colour;
  byId(group).append(element("label", {}, box, swatch, label));
  byId(group).hidden = false;
  return box;
}

function timeIn(id) {
  return byId(id).valueAsNumber / 1000 - data.origin_s;
}

function describe({ from, to, text, hidden }) {
  const types = usedCategories.filter((each) => !hidden.has(each)).map(({ label }) => label);
  const parts = [
    from > -Infinity && `from ${utc(from)} UTC`,
    to < Infinity && `before ${utc(to)} UTC`,
    hidden.size > 0 && `types: ${types.join(", ") || "none"}`,
    text && `name or MMSI with “${text}”`,
  ].filter(Boolean);
  if (!parts.length) return "";
  const fault = from >= to ? " The end must come after the start." : "";
  return `The figures, the map and the tables are filtered: ${parts.join("; ")}.${fault}`;
}

function applyFilters() {
  const [from, to] = [timeIn("from"), timeIn("to")];
  const isLimit = (time, n) => !Number.isNaN(time) && time !== WHOLE[n];
  const choice = {
    from: isLimit(from, 0) ? from : -Infinity,
    to: isLimit(to, 1) ? to : Infinity,
    text: byId("search").value.trim(),
    hidden: new Set(usedCategories.filter(({ box }) => !box.checked)),
  };
  view = new View(choice.from < choice.to ? choice : { ...choice, hidden: new Set(categories) });
  byId("day").value = !view.isTimed ? "" : to - from === DAY ? from : "other";
  if (byId("day").selectedIndex < 0) byId("day").value = "other";
  byId("status").textContent = describe(choice);
  const [first, last] = [Math.max(view.from, data.period[0]), Math.min(view.to, data.period[1])];
  byId("period").textContent = !view.isTimed ? wholePeriod : first <= last ? `${utc(first)} to ${utc(last)} UTC` : "no period";
  byId("reset").ariaDisabled = String(!view.isFiltered);
  fillHeadline(view);
  fillTables(view);
  if (!data.frame) return;
  refreshShip();
  refreshMap();
}

function setPeriod(from, to) {
  [byId("from").value, byId("to").value] = [from, to].map((time) => iso(time).slice(0, 16));
}

function setTypes(checked) {
  for (const { box } of usedCategories) box.checked = checked;
}

function startFilters() {
  const nDays = Math.max(1, Math.ceil(data.period[1] / DAY));
  for (let day = 0; day < (nDays <= MOST_DAYS ? nDays : 0); day++) {
    byId("day").append(element("option", { value: day * DAY }, utc(day * DAY, 10)));
  }
  setPeriod(...WHOLE);
  for (const category of usedCategories) {
    category.box = addSwitch("categories", { ...category, checked: true }, applyFilters);
  }
  byId("categories").hidden = !hasTypes;
  const then = (act) => () => {
    act();
    applyFilters();
  };
  byId("day").onchange = then(() => {
    const { value } = byId("day");
    setPeriod(...(value === "" ? WHOLE : [+value, +value + DAY]));
  });
  byId("from").onchange = byId("to").onchange = byId("search").oninput = applyFilters;
  byId("all").onclick = then(() => setTypes(true));
  byId("none").onclick = then(() => setTypes(false));
  byId("reset").onclick = then(() => {
    setPeriod(...WHOLE);
    setTypes(true);
    byId("search").value = "";
  });
  // Enter selects the ship that is meant, if there is no doubt.
  byId("search").onkeydown = ({ key, target }) => {
    const found = [...view.ships];
    const exact = found.filter((ship) => [ship.id, plain(ship.label)].includes(plain(target.value.trim())));
    const [meant] = [exact, found].find(({ length }) => length === 1) ?? [];
    if (key === "Enter" && meant && data.frame) selectShip(meant);
  };
}
