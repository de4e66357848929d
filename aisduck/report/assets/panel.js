// The words beside the map. Text from the data only ever becomes text nodes, never markup.
"use strict";

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function button(text, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, text);
}

function quiet(tag, text) {
  return element(tag, { className: "quiet" }, text);
}

function number(value, unit = "", digits = 0) {
  if (value === null) return "not available";
  return value.toLocaleString("en-US", { maximumFractionDigits: digits }) + unit;
}

function some(n, noun) {
  return `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
}

function utc(seconds) {
  return new Date(seconds * 1000).toISOString().slice(0, 19).replace("T", " ") + " UTC";
}

function duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (minutes < 1) return `${seconds} s`;
  if (minutes < 60) return `${minutes} min ${seconds % 60} s`;
  return `${number(Math.floor(minutes / 60))} h ${minutes % 60} min`;
}

function trackFacts(track, phrases) {
  const area = track.hull_area_m2;
  return [
    ["Track", track.track_id],
    ["Began", utc(track.start_s)],
    ["Why it began", phrases[track.start_reason]],
    ["Ended", utc(track.start_s + track.duration_s)],
    ["Why it ended", phrases[track.end_reason]],
    ["Duration", duration(track.duration_s)],
    ["Reports", number(track.n_points)],
    ["Length", number(track.length_nm, " nm", track.length_nm < 1 ? 3 : 2)],
    ["Mean speed", number(track.speed_kn, " kn", 1)],
    ["Hull area", area >= 1e6 ? number(area / 1e6, " km²", 1) : number(area, " m²")],
    ["Course change", number(track.avg_course_change_deg, "° on average", 1)],
    ...(track.rejected_by < 0 ? [] : [["Rejected by", phrases[track.rejected_by]]]),
  ];
}

function stopFacts(stop) {
  return [
    ["Stop from", utc(stop.start_s)],
    ["Until", utc(stop.start_s + stop.duration_s)],
    ["Duration", duration(stop.duration_s)],
    ["Radius", number(stop.radius_m, " m")],
    ["Reports", number(stop.n_reports)],
  ];
}

function outlierFacts(outlier, phrases) {
  return [["Dropped report", utc(outlier.time_s)], ["Why", phrases[outlier.reason]]];
}

function vesselFacts(vessel) {
  const shown = vessel.tracks.length;
  const part = shown < vessel.n_tracks ? `, of which this map holds ${number(shown)}` : "";
  return [["Positions", number(vessel.n_positions)], ["Tracks", number(vessel.n_tracks) + part]];
}

function showDetails(vessel, facts, buttons, onClose) {
  const about = [vessel.id, vessel.category.label];
  if (vessel.length_m) about.push(number(vessel.length_m, " m", 1));
  const rows = facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  const details = document.getElementById("details");
  details.replaceChildren(
    button("×", onClose, { className: "close", ariaLabel: "Close" }),
    element("h3", {}, vessel.name || "Name unknown"),
    quiet("p", about.join(" · ")),
    element("dl", {}, ...rows),
    element("nav", {}, ...buttons),
  );
  details.hidden = false;
}

// Adds a checkbox to a fieldset, and returns it. Without a `symbol`, its swatch is a line.
function addSwitch(group, { label, colour, symbol = "", count, checked }, onchange) {
  const box = element("input", { type: "checkbox", checked, onchange });
  const swatch = element("span", { className: "swatch", ariaHidden: "true" }, symbol);
  swatch.normalize();
  swatch.style[symbol ? "color" : "background"] = colour;
  const total = quiet("span", count === undefined ? "" : number(count));
  document.getElementById(group).append(element("label", {}, box, swatch, label, total));
  return box;
}

function offerSearch(vessels, onChoice) {
  const [search, list] = ["search", "matches"].map((id) => document.getElementById(id));
  const most = 12;
  search.oninput = () => {
    const wanted = search.value.trim().toLowerCase();
    // An MMSI may be typed with leading zeros that the database does not keep.
    const id = wanted.replace(/^0+(?=\d+$)/, "");
    const [exact, partial] = [[], []];
    for (const vessel of wanted ? vessels : []) {
      const [name, own] = [vessel.name.toLowerCase(), vessel.id.toLowerCase()];
      if (name === wanted || own === wanted || own === id) exact.push(vessel);
      else if (name.includes(wanted) || own.includes(wanted)) partial.push(vessel);
    }
    const found = exact.concat(partial);
    list.replaceChildren(...found.slice(0, most).map((vessel) => {
      const choice = button(vessel.name, () => {
        list.replaceChildren();
        search.value = "";
        onChoice(vessel);
      });
      choice.append(" ", quiet("span", vessel.id));
      return choice;
    }));
    if (wanted && !found.length) list.append(quiet("p", "No such vessel."));
    if (found.length > most) list.append(quiet("p", `and ${number(found.length - most)} more`));
  };
  search.addEventListener("keydown", (event) => {
    if (event.key === "Enter") list.querySelector("button")?.click();
  });
}
