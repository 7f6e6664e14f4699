"use strict";
// Only one page of rows is in the document, so that 10,000 runs stay quick. Cells are set as text.
const PAGE = 50;
const { header, rows } = JSON.parse(document.getElementById("data").textContent);
const element = (id) => document.getElementById(id);
const searchable = new Map(rows.map((row) => [row, row.filter((c) => typeof c === "string").join(" ").toLowerCase()]));
const collator = new Intl.Collator("en", { numeric: true });
const VERDICT = header.indexOf("verdict");
let shown = rows;
let page = 0;

function text(value, column) {
  if (typeof value !== "number") return value ?? "";
  if (column === "gap" || column === "error") return value ? value.toExponential(1) : "0";
  if (column === "seconds") return value.toFixed(2);
  return column === "MB" ? value.toFixed(0) : String(Number.isInteger(value) ? value : +value.toPrecision(7));
}

function draw() {
  const body = element("table").tBodies[0];
  const last = Math.min((page + 1) * PAGE, shown.length);
  body.replaceChildren();
  for (const row of shown.slice(page * PAGE, last)) {
    const line = body.insertRow();
    row.forEach((value, index) => {
      const cell = line.insertCell();
      const holder = index === VERDICT ? cell.appendChild(document.createElement("span")) : cell;
      holder.textContent = text(value, header[index]);
      if (index === VERDICT) holder.className = `verdict ${value}`;
      if (typeof value === "number") cell.className = "number";
    });
  }
  element("position").textContent = shown.length ? `${page * PAGE + 1} to ${last} of ${shown.length}` : "no run matches";
  element("previous").disabled = page === 0;
  element("next").disabled = last === shown.length;
}

function filter() {
  const words = element("filter").value.toLowerCase().split(/\s+/);
  const verdict = element("verdict").value;
  shown = rows.filter((row) => (!verdict || row[VERDICT] === verdict) && words.every((w) => searchable.get(row).includes(w)));
  page = 0;
  draw();
}

function sort(cell, index) {
  const sign = cell.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of cell.parentElement.children) other.removeAttribute("aria-sort");
  cell.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  rows.sort(({ [index]: a }, { [index]: b }) => {
    if (a === null || b === null) return (a === null) - (b === null); // empty cells go last
    return sign * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));
  });
  filter();
}

header.forEach((name, index) => {
  const cell = element("table").tHead.rows[0].appendChild(document.createElement("th"));
  cell.appendChild(document.createElement("button")).textContent = name;
  if (rows.some((row) => typeof row[index] === "number")) cell.className = "number";
  cell.addEventListener("click", () => sort(cell, index));
});
element("filter").addEventListener("input", filter);
element("verdict").addEventListener("change", filter);
element("previous").addEventListener("click", () => { page -= 1; draw(); });
element("next").addEventListener("click", () => { page += 1; draw(); });
filter();
