// A table that sorts. Only one page of its rows is in the document, so that 10,000 runs stay quick.
const PAGE_ROWS = 100;

// A column has a `name` and a row's `value` to sort by. It may have a way to `write` that value or to make
// the whole `cell`, a `kind` for the style sheet, and a `summary` under its name.
// `detail` may give a row a line of text under its cells.
function table(columns, rows, noun, detail = () => null) {
  if (!rows.length) return html("p", { class: "position" }, `No ${noun} matches.`);
  const { sort, descending, page } = address().choices;
  const key = (column) => column.key ?? column.name;
  const sorting = columns.find((column) => key(column) === sort);
  const lastPage = Math.ceil(rows.length / PAGE_ROWS) - 1;
  const askedPage = Math.max(Math.trunc(page) || 0, 0);
  const first = PAGE_ROWS * Math.min(askedPage, lastPage);
  const sign = descending ? -1 : 1;
  const ordered = sorting ? sorted(rows, sorting.value, sign) : rows;
  const shown = ordered.slice(first, first + PAGE_ROWS);

  const heading = (column) => {
    const order = column === sorting && (descending ? "descending" : "ascending");
    const click = () => choose({ sort: key(column), descending: order === "ascending" && "1", page: "" });
    const button = html("button", { click, title: terms[key(column)], "data-focus": `sort ${key(column)}` }, column.name);
    return html("th", { class: column.kind, "aria-sort": order }, button, column.summary && html("small", {}, column.summary));
  };
  const cell = (column, row) => {
    const element = column.cell?.(row) ?? html("td", {}, column.write ? column.write(column.value(row)) : column.value(row));
    if (column.kind) element.classList.add(...column.kind.split(" "));
    return element;
  };
  const head = html("thead", {}, html("tr", {}, columns.map(heading)));
  const lines = (row) => {
    const text = detail(row);
    return [
      html("tr", { class: text && "detailed" }, columns.map((column) => cell(column, row))),
      text && html("tr", { class: "detail" }, html("td", { colspan: columns.length }, html("div", {}, text))),
    ];
  };
  const body = html("tbody", {}, shown.map(lines));
  return [pager(first, shown.length, rows.length, noun), scrolling(html("table", { class: "sortable pinned" }, head, body))];
}

// Ascending if `sign` is 1, and descending if it is -1. Rows without a value always go last.
function sorted(rows, value, sign) {
  const blank = (key) => key == null || Number.isNaN(key);
  return rows
    .map((row) => [value(row), row])
    .sort(([a], [b]) => (blank(a) || blank(b) ? blank(a) - blank(b) : sign * compare(a, b)))
    .map(([, row]) => row);
}

function pager(first, shown, total, noun) {
  if (shown === total) return html("p", { class: "position" }, counted(total, noun));
  const turn = (step, name, sign, disabled) => {
    const click = () => choose({ page: first / PAGE_ROWS + step });
    return html("button", { click, disabled, "aria-label": name, "data-focus": name }, sign);
  };
  return html(
    "p",
    { class: "position" },
    turn(-1, "Previous page", "‹", first === 0),
    ` ${count(first + 1)} to ${count(first + shown)} of ${counted(total, noun)} `,
    turn(1, "Next page", "›", first + shown === total),
  );
}

const numberColumn = (name, value, write, kind = "") => ({ name, value, write, kind: `number ${kind}`.trim() });
