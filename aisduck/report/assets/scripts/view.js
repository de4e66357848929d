// What the page's filters leave. The totals repeat those of sql/outputs/report/tables, which count
// every event, and so can be made here only from lists that are whole. Otherwise they are null.
"use strict";

const SIDES = ["north", "south", "east", "west", "in", "out"];

function grouped(rows, key) {
  const groups = new Map();
  for (const row of rows) {
    const own = key(row);
    if (groups.has(own)) groups.get(own).push(row);
    else groups.set(own, [row]);
  }
  return [...groups.values()];
}

function sum(rows, value) {
  return rows.reduce((total, row) => total + value(row), 0);
}

function median(values) {
  const sorted = Float64Array.from(values).sort();
  const middle = (sorted.length - 1) / 2;
  return sorted.length ? (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2 : null;
}

function countShips(rows) {
  return new Set(rows.map(({ ship, ship_no }) => `${ship.no} ${ship_no}`)).size;
}

function stays(rows) {
  const seen = rows.filter((row) => row.arrival_seen && row.departure_seen);
  return { n_whole: seen.length, stay_s: median(seen.map((row) => row.end_s - row.start_s)) };
}

function placeTotals(calls) {
  return grouped(calls, (call) => call.place).map((own) => {
    const known = own.filter((call) => call.arrival_seen && call.anchor_s + call.berth_s > 0);
    const waits = known.filter((call) => call.anchor_s > 0 && call.berth_s + call.unclear_s > 0);
    return {
      place: own[0].place,
      n_calls: own.length,
      n_ships: countShips(own),
      ...stays(own),
      n_known: known.length,
      n_waits: known.length ? waits.length : null,
      wait_s: median(waits.map((call) => call.anchor_s)),
    };
  });
}

function routeTotals(arrivals) {
  const trips = arrivals.filter((call) => call.origin);
  return grouped(trips, (call) => `${call.origin.no} ${call.place.no}`).map((own) => ({
    origin: own[0].origin,
    place: own[0].place,
    n_trips: own.length,
    n_unheard: sum(own, (call) => call.is_unheard),
    n_ships: countShips(own),
    trip_s: median(own.map((call) => call.trip_s)),
    trip_nm: median(own.map((call) => call.trip_nm)),
  }));
}

function gateTotals(crossings) {
  const day = (row) => Math.floor(row.time_s / DAY) * DAY;
  return grouped(crossings, (row) => `${row.zone.no} ${day(row)}`).map((own) => ({
    zone: own[0].zone,
    day_s: day(own[0]),
    n_crossings: own.length,
    n_ships: countShips(own),
    ...Object.fromEntries(SIDES.map((side) => [`n_${side}`, sum(own, (row) => row.direction === side)])),
    n_unheard: sum(own, (row) => row.is_unheard),
  }));
}

function zoneTotals(visits) {
  return grouped(visits, (visit) => visit.zone).map((own) => ({
    zone: own[0].zone,
    n_visits: own.length,
    n_ships: countShips(own),
    ...stays(own),
    top_speed_kn: own.reduce((top, { top_speed_kn: kn }) => (top === null || kn > top ? kn : top), null),
  }));
}

class View {
  // The period runs from `from` to just before `to`.
  constructor({ from = -Infinity, to = Infinity, text = "", hidden = new Set() } = {}) {
    Object.assign(this, { from, to });
    this.isTimed = from > -Infinity || to < Infinity;
    this.isFiltered = this.isTimed || text !== "" || hidden.size > 0;
    // As in --mmsi, commas part numbers. One may have leading zeros that the database does not keep.
    const sought = /^[\d\s,]+$/.test(text) ? text.split(/[\s,]+/).filter(Boolean) : [plain(text)];
    const isSought = (ship) => sought.some((part) => (
      plain(ship.name ?? "").includes(part) || plain(ship.id).includes(part.replace(/^0+(?=\d{7,}$)/, ""))
    ));
    this.ships = new Set(ships.filter((ship) => !hidden.has(ship.category) && (!text || isSought(ship))));
    this.rows = this.chooseRows();
  }

  during(time) {
    return time >= this.from && time < this.to;
  }

  overlaps({ start_s, end_s }) {
    return (end_s > this.from || start_s >= this.from) && start_s < this.to;
  }

  // Those of the rows or items that are a chosen ship's, and lie in the period or reach into it.
  choose(rows) {
    return rows.filter((row) => (this.ships.has(row.ship) || this.ships.has(row.other))
      && ("start_s" in row ? this.overlaps(row) : this.during(row.time_s)));
  }

  lineOf({ line, start_s }) {
    return line.times && this.isTimed ? cutLine(line, this.from - start_s, this.to - start_s) : line;
  }

  // How many hours of a day the data, the report and the filters cover.
  hoursOf(day) {
    const [from, to] = data.covered;
    return Math.max(0, Math.min(day + DAY, to, this.to) - Math.max(day, from, this.from)) / 3600;
  }

  chooseRows() {
    const rows = Object.fromEntries(Object.entries(lists).map(([name, list]) => [name, list.rows]));
    if (!this.isFiltered) return rows;
    for (const name of ["call_rows", "crossing_rows", "visit_rows", "encounter_rows"]) {
      rows[name] = this.choose(rows[name]);
    }
    const from = (name, total) => (lists[name].isWhole ? total(rows[name]) : null);
    return {
      ...rows,
      place_totals: from("call_rows", placeTotals),
      route_totals: from("call_rows", (calls) => routeTotals(calls.filter((c) => this.during(c.start_s)))),
      gate_totals: from("crossing_rows", gateTotals),
      zone_totals: from("visit_rows", zoneTotals),
      ship_totals: from("ship_totals", (totals) => this.shipTotals(totals, rows.call_rows)),
    };
  }

  shipTotals(totals, calls) {
    const chosen = totals.filter(({ ship }) => this.ships.has(ship));
    if (!this.isTimed) return chosen;
    if (chosen.some(({ ship }) => !ship.is_whole)) return null;
    const nCalls = new Map(grouped(calls, (call) => call.ship).map((own) => [own[0].ship, own.length]));
    return chosen.flatMap((total) => {
      const n_calls = lists.call_rows.isWhole ? nCalls.get(total.ship) ?? 0 : null;
      const found = total.ship.periods.length ? this.followed(total.ship) : this.glimpsed(total);
      return found ? [{ ...total, ...found, n_calls }] : [];
    });
  }

  followed(ship) {
    const periods = ship.periods.filter((item) => this.overlaps(item));
    const heard = periods.flatMap(({ state, start_s, end_s, start_heard, end_heard }) => (
      state === "unheard"
        ? [start_heard ? start_s : NaN, end_heard ? end_s : NaN].filter((time) => this.during(time))
        : [Math.max(start_s, this.from), Math.min(end_s, this.to)]
    )).sort((a, b) => a - b);
    if (!heard.length) return null;
    const seconds = (...states) => sum(periods.filter(({ state }) => states.includes(state)),
      (item) => Math.min(item.end_s, this.to) - Math.max(item.start_s, this.from));
    const lines = periods.filter(({ state }) => ["under_way", "track"].includes(state))
      .map((item) => this.lineOf(item));
    return {
      first_s: heard[0],
      last_s: heard.at(-1),
      sailed_nm: sum(lines, ({ metres }) => metres.at(-1) - metres[0]) / 1852,
      under_way_s: seconds("under_way", "track"),
      stopped_s: seconds("stopped"),
      unheard_s: seconds("unheard"),
    };
  }

  glimpsed({ first_s, last_s }) {
    const times = [first_s, last_s].filter((time) => this.during(time));
    return times.length ? { first_s: times[0], last_s: times.at(-1) } : null;
  }
}

for (const things of [ships, places, zones]) things.forEach((thing, no) => { thing.no = no; });
