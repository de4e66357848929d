// A table that can be sorted and downloaded.
// A column has a `title`, its `name` in the CSV file, a row's `value`, and a kind of value.
// It may `show` more on the page than that value.
"use strict";

const [FIRST_ROWS, MORE_ROWS] = [10, 100];
const collator = new Intl.Collator("en", { numeric: true });

// How each kind of value is shown on the page, and written to the file.
const KINDS = {
  text: { show: (text) => text ?? UNKNOWN, write: asText, isText: true },
  count: { show: (n) => number(n), write: String },
  tenths: { show: (n) => number(n, 1), write: (n) => String(+n.toFixed(3)) },
  exact: { write: String },
  duration: { show: duration, write: (seconds) => String(+(seconds / 3600).toFixed(5)) },
  time: { show: (time) => utc(time), write: (time) => utc(time, 19), isTime: true },
  day: { show: (time) => utc(time, 10), write: (time) => utc(time, 10), isTime: true },
};

// As in engine/spreadsheet.py, text that a spreadsheet would run gets an apostrophe in front.
function asText(text) {
  const safe = text.replace(/^(\s*[=+@-]|[\t\r])/, "'$1");
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

class Table {
  // `order` is the name of the column that it is first sorted by.
  constructor(box, { columns, order, onChoice, noun }) {
    Object.assign(this, { box, columns, onChoice, noun, nShown: FIRST_ROWS, rows: [] });
    this.visible = columns.filter(({ title }) => title);
    this.body = element("tbody", {});
    this.heads = this.visible.map((column) => element(
      "th", { scope: "col", className: this.classOf(column) }, button(column.title, () => this.sortBy(column)),
    ));
    const label = box.querySelector("h2, h3").textContent;
    const table = element("table", { ariaLabel: label }, element("thead", {}, element("tr", {}, ...this.heads)), this.body);
    this.frame = element("div", { className: "wide" }, table);
    this.count = element("span", { className: "count" });
    this.more = button("Show more", () => this.show(this.nShown + MORE_ROWS));
    this.fewer = button("Show fewer", () => this.show(FIRST_ROWS));
    this.save = button("Download CSV", () => this.download(), { ariaLabel: `Download CSV: ${label}` });
    const tools = element("p", { className: "tools" }, this.count, this.more, this.fewer, this.save);
    box.querySelector(".table").append(this.frame, tools);
    this.sortBy(columns.find(({ name }) => name === order));
  }

  classOf({ kind }) {
    return KINDS[kind].isText ? "text" : KINDS[kind].isTime ? "time" : "number";
  }

  // Numbers begin with the greatest, names and times with the least. A second press turns that.
  sortBy(column) {
    const first = this.classOf(column) === "number" ? -1 : 1;
    this.sign = column === this.order ? -this.sign : first;
    this.order = column;
    this.heads.forEach((head, n) => {
      head.ariaSort = this.visible[n] === column ? (this.sign > 0 ? "ascending" : "descending") : null;
    });
    this.fill(this.rows, this.sample);
  }

  // `rows` is null if they cannot be counted. `sample` says what they are a part of, if anything.
  fill(rows, sample = "") {
    const { value, kind } = this.order;
    const compare = KINDS[kind].isText ? collator.compare : (a, b) => a - b;
    // What is unknown goes last, either way.
    const keyed = rows?.map((row) => [value(row), row]).sort(([a], [b]) => (
      a === null || b === null ? (a === null) - (b === null) : this.sign * compare(a, b)
    ));
    Object.assign(this, { rows: keyed?.map(([, row]) => row) ?? null, sample });
    this.show(this.nShown);
  }

  show(nShown) {
    const rows = this.rows ?? [];
    const hadFocus = [this.more, this.fewer].includes(document.activeElement);
    this.nShown = nShown;
    this.body.replaceChildren(...rows.slice(0, nShown).map((row) => this.rowOf(row)));
    this.frame.hidden = this.save.hidden = !rows.length;
    this.more.hidden = rows.length <= nShown;
    this.fewer.hidden = Math.min(rows.length, nShown) <= FIRST_ROWS;
    if (hadFocus && document.activeElement.hidden !== false) (this.more.hidden ? this.fewer : this.more).focus();
    const all = some(rows.length, this.noun);
    const count = !rows.length ? "None" : rows.length > nShown ? `${number(nShown)} of ${all}` : all;
    this.count.classList.toggle("caution", !this.rows || this.sample !== "");
    this.count.textContent = this.rows ? `${count}${this.sample}.`
      : "This page holds only a sample, so it cannot count these under a filter. Reset the filters.";
  }

  rowOf(row) {
    const cells = this.visible.map((column, n) => {
      const text = column.show?.(row) ?? KINDS[column.kind].show(column.value(row));
      const className = this.classOf(column);
      if (n) return element("td", { className }, text);
      return element("th", { scope: "row", className }, data.frame ? button(text, null) : text);
    });
    const made = element("tr", {}, ...cells);
    if (data.frame) made.onclick = () => this.onChoice(row, cells[0].firstChild);
    return made;
  }

  download() {
    const columns = this.columns.filter(({ name }) => name);
    const lines = this.rows.map((row) => columns.map(({ value, kind }) => (
      value(row) === null ? "" : KINDS[kind].write(value(row))
    )));
    const text = [columns.map(({ name }) => name), ...lines].map((line) => `${line.join(",")}\r\n`);
    // The mark at the start tells Excel that the file is UTF-8.
    const href = URL.createObjectURL(new Blob(["\ufeff", ...text], { type: "text/csv" }));
    const name = this.box.id.replaceAll("-", "_") + (this.sample ? "_sample" : "");
    element("a", { href, download: `${name}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }
}
