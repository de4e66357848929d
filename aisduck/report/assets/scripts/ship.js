// The selected ship: its particulars, its timeline, and the part of that which is chosen.
"use strict";

// `event` is the table's row that chose it, and `origin` the button there.
const NOTHING = { ship: null, item: null, event: null, origin: null, marks: [] };
let selection = NOTHING;
let barParts = new Map();

function inPeriod(items) {
  return items.filter((item) => view.overlaps(item));
}

function selectedLines() {
  const { ship, item, event, marks } = selection;
  const linesOf = (items) => inPeriod(items).map((each) => view.lineOf(each));
  return {
    lines: linesOf([ship, event?.other].flatMap((each) => each?.periods ?? [])),
    chosen: linesOf(item ? [item] : []),
    marks,
  };
}

function storyOf(item) {
  if (item.state === "glimpsed") return `Heard too seldom to follow: last here, at ${utc(item.end_s)} UTC.`;
  const at = item.place ? ` at ${item.place.label}` : "";
  const what = {
    under_way: "Under way",
    stopped: ({ berth: "At berth", anchor: "At anchor" }[item.kind] ?? "Stopped") + at,
    unheard: "Unheard",
    track: "Track",
    rejected: "Rejected track",
  }[item.state];
  if (!what) return `Report dropped at ${utc(item.time_s, 19)} UTC: ${data.phrases[item.reason]}.`;
  const end = utc(item.end_s).replace(`${utc(item.start_s, 10)} `, "");
  const miles = item.line.metres ? `, ${number(item.line.metres.at(-1) / 1852, 1, " nm")}` : "";
  const silence = item.silent_s ? `. It sent nothing for ${duration(item.silent_s)} of this stop` : "";
  const how = item.state === "unheard" ? " in a straight line" : silence;
  return `${what}, ${utc(item.start_s)} to ${end} UTC: ${duration(item.end_s - item.start_s)}${miles}${how}.`;
}

function trackFacts(track) {
  const [area, seconds] = [track.hull_area_m2, track.end_s - track.start_s];
  return [
    ["Track", track.track_id],
    ["Began", `${utc(track.start_s, 19)} UTC`],
    ["Why it began", data.phrases[track.start_reason]],
    ["Ended", `${utc(track.end_s, 19)} UTC`],
    ["Why it ended", data.phrases[track.end_reason]],
    ["Reports", number(track.n_points)],
    ["Length", number(track.length_nm, track.length_nm < 1 ? 3 : 2, " nm")],
    ["Mean speed", number(seconds ? (track.length_nm * 3600) / seconds : null, 1, " kn")],
    ["Hull area", area >= 1e6 ? number(area / 1e6, 1, " km²") : number(area, 0, " m²")],
    ["Course change", number(track.avg_course_change_deg, 1, "° on average")],
    ...(track.rejected_by === null ? [] : [["Rejected by", data.phrases[track.rejected_by]]]),
  ];
}

// What Earlier and Later step through.
function sequence() {
  const { ship, item } = selection;
  return inPeriod(item?.track ? ship.tracks : ship.periods);
}

function showItem() {
  const { item, ship } = selection;
  const [items, bar] = [sequence(), byId("bar")];
  const n = items.indexOf(item);
  for (const [own, part] of barParts) part.classList.toggle("chosen", own === item);
  const why = ship.is_whole ? "It has no timeline in this period." : "";
  byId("story").textContent = item ? storyOf(item) : items.length ? "Choose a part of the bar for its times." : why;
  const facts = item?.track ? trackFacts(item.track) : [];
  byId("facts").replaceChildren(...facts.map(([name, value]) => (
    element("div", {}, element("dt", {}, name), element("dd", {}, value))
  )));
  // A button that is disabled would lose the keyboard's focus.
  byId("earlier").ariaDisabled = String(n <= 0);
  byId("later").ariaDisabled = String(n === items.length - 1);
  Object.assign(bar, { ariaValueMax: items.length, ariaValueNow: n + 1, ariaValueText: byId("story").textContent });
}

function showShip() {
  const { ship, event } = selection;
  byId("ship").hidden = !ship;
  byId("back").hidden = !selection.origin;
  if (!ship) return;
  const about = [
    ship.name ? `MMSI ${ship.id}` : "Name unknown",
    hasTypes && ship.category.label,
    ship.length_m && number(ship.length_m, 0, " m"),
    ship.flag && `flag ${ship.flag}`,
    ship.is_shared && "several ships use this MMSI, each with its own row",
    event?.other && `shown with ${event.other.label}`,
    !ship.is_whole && "the map's sample leaves out all or part of its way",
  ];
  byId("ship-name").textContent = ship.label;
  byId("ship-about").textContent = about.filter(Boolean).join(" · ");
  const items = inPeriod(ship.periods);
  byId("timeline").hidden = !items.length;
  const period = [Math.max(view.from, data.period[0]), Math.min(view.to, data.period[1])];
  barParts = drawBar(byId("bar"), items, period, chooseItem);
  showItem();
}

function chooseItem(item) {
  if (!item) return;
  selection = { ...selection, item, marks: [] };
  showItem();
  const { chosen } = selectedLines();
  if (!isInView(chosen)) fit(chosen, map.getZoom());
  redraw();
}

function step(by) {
  const items = sequence();
  chooseItem(items[items.indexOf(selection.item) + by]);
}

// The period in which a row of a table begins.
function periodOf({ ship, ship_no, time_s, start_s }) {
  const time = Math.max(time_s ?? start_s, view.from);
  return ship.periods.findLast((item) => item.start_s <= time && time <= item.end_s && (ship_no ?? item.ship_no) === item.ship_no);
}

function turnToMap(origin, target) {
  if (!origin) return;
  byId("explorer").scrollIntoView();
  target.focus({ preventScroll: true });
}

function selectShip(ship, { item = null, event = null, origin = null, keepsView = false } = {}) {
  const marks = event && "lat" in event ? [spot(event)] : [];
  const glimpse = glimpses.find((each) => each.ship === ship);
  selection = { ship, event, origin, marks, item: item ?? (event ? periodOf(event) : glimpse) ?? null };
  showShip();
  const { lines, chosen } = selectedLines();
  if (!keepsView) {
    const places = (event?.zone ?? event?.place)?.lines ?? [];
    const near = marks.length ? marks : event?.zone ? places : chosen.length ? chosen : places;
    fit(near.length ? near : lines, event || glimpse ? 13 : 14);
  }
  redraw();
  turnToMap(origin, byId("ship-name"));
}

function showPlaces(things, origin) {
  selection = { ...NOTHING, origin, marks: things.flatMap(({ lines }) => lines) };
  showShip();
  fit(selection.marks, 12.5);
  redraw();
  turnToMap(origin, byId("back"));
}

function goBack() {
  selection.origin?.focus();
}

function letGo() {
  const { origin } = selection;
  const hadFocus = byId("ship").contains(document.activeElement);
  selectShip(null, { keepsView: true });
  if (hadFocus) (origin?.isConnected ? origin : byId("map")).focus();
}

// After the filters have changed.
function refreshShip() {
  const { ship, item } = selection;
  const isKept = view.ships.has(ship);
  selection = isKept ? { ...NOTHING, ship, item: item && view.overlaps(item) ? item : null } : NOTHING;
  showShip();
}

function startShip() {
  byId("earlier").onclick = () => step(-1);
  byId("later").onclick = () => step(1);
  byId("close").onclick = letGo;
  byId("back").onclick = goBack;
  byId("bar").onkeydown = (event) => {
    const act = {
      ArrowLeft: () => step(-1),
      ArrowRight: () => step(1),
      Home: () => chooseItem(sequence()[0]),
      End: () => chooseItem(sequence().at(-1)),
    }[event.key];
    if (act) event.preventDefault();
    act?.();
  };
  byId("explorer").addEventListener("keydown", ({ key }) => key === "Escape" && letGo());
  map.on("resize", showShip);
}
