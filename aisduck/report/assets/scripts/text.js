// Numbers, times and elements. Text from the data only ever becomes text nodes, never markup.
"use strict";

const DAY = 86400;
const UNKNOWN = "–";

function byId(id) {
  return document.getElementById(id);
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function button(text, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, text);
}

const formats = [];

function number(value, digits = 0, unit = "") {
  if (value === null) return UNKNOWN;
  formats[digits] ??= new Intl.NumberFormat("en-US", {
    minimumFractionDigits: digits, maximumFractionDigits: digits,
  });
  return formats[digits].format(value) + unit;
}

function some(n, noun) {
  return `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
}

// The page counts seconds from the midnight before its first report.
function iso(seconds) {
  return new Date((data.origin_s + seconds) * 1000).toISOString().slice(0, 19);
}

function utc(seconds, length = 16) {
  return seconds === null ? UNKNOWN : iso(seconds).slice(0, length).replace("T", " ");
}

function duration(seconds) {
  if (seconds === null) return UNKNOWN;
  if (seconds < 59.5) return seconds ? `${Math.round(seconds)} s` : "0";
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  if (minutes >= 6000) return `${number(minutes / 60)} h`;
  return `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")} min`;
}

function position(lat, lon, digits) {
  const side = (value, letters) => `${Math.abs(value).toFixed(digits)}°${letters[+(value < 0)]}`;
  return `${side(lat, "NS")} ${side(lon, "EW")}`;
}

function words(name) {
  return name?.replaceAll("_", " ") ?? null;
}

// For comparing: without case and accents.
function plain(text) {
  return text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
}
