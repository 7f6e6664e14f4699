// The table of shapes by solvers, for instances such as those of the suite conformance.
const SHAPES_ON_OVERVIEW = 10;

// Each shape with its attempted runs: the most wrong answers first, and then the most errors.
function shapeRows() {
  const rows = new Map();
  for (const instance of instances.filter((one) => one.shape)) {
    if (!rows.has(instance.shape)) rows.set(instance.shape, { name: instance.shape, attempts: [] });
    rows.get(instance.shape).attempts.push(...[...instance.attempts.values()].flat());
  }
  return sorted([...rows.values()], (row) => gravity(row.attempts), 1);
}

// A key to sort by, which puts the runs with the gravest verdicts first.
const gravity = (attempts) => NOT_SOLVED.map((verdict) => -withVerdict(attempts, verdict).length);
const runsOf = (solver, attempts) => attempts.filter((run) => run.solver === solver);
const shapeLink = ({ name }) => link("instances", { shape: name }, name);

function shapesView() {
  const rows = shapeRows();
  const all = rows.flatMap((row) => row.attempts);
  const columns = contenders
    .filter((solver) => runsOf(solver, all).length)
    .map((solver) => ({
      name: solver.name,
      key: `solver ${solver.name}`,
      kind: solverKind(solver),
      summary: solverSummary(runsOf(solver, all)),
      value: (row) => gravity(runsOf(solver, row.attempts)),
      cell: (row) => shapeCell(runsOf(solver, row.attempts)),
    }));
  const shape = { name: "shape", value: (row) => row.name, cell: (row) => html("td", {}, shapeLink(row)) };
  return table([shape, ...columns], rows, "shape");
}

function shapeCell(attempts) {
  if (!attempts.length) return html("td", { class: "zero", title: "Unavailable, or not run" }, "–");
  const others = NOT_SOLVED.filter((verdict) => withVerdict(attempts, verdict).length);
  const badges = others.map((verdict) => [" ", badge(verdict, `${withVerdict(attempts, verdict).length} `)]);
  return html("td", { class: !others.length && "all-solved" }, solvedOf(attempts), html("span", { class: "verdicts" }, badges));
}

// For the overview: the shapes on which each solver has a wrong answer or an error.
function failingShapes() {
  const rows = shapeRows();
  if (!rows.length) return null;
  const lines = contenders.map((solver) => {
    const own = rows.map(({ name, attempts }) => ({ name, attempts: runsOf(solver, attempts) })).filter((row) => row.attempts.length);
    const failing = sorted(own.filter((row) => row.attempts.some((run) => run.failed)), (row) => gravity(row.attempts), 1);
    if (!failing.length) return null;
    const links = failing.slice(0, SHAPES_ON_OVERVIEW).map((row) => [shapeLink(row), " "]);
    const more = failing.length > SHAPES_ON_OVERVIEW && link("shapes", { sort: `solver ${solver.name}` }, "and more");
    const lead = [html("b", {}, solver.name), ` fails on ${count(failing.length)} of ${counted(own.length, "shape")}: `];
    return html("p", { class: "failure" }, lead, links, more);
  });
  return [
    html("h3", {}, "By shape"),
    lines.some(Boolean) ? lines : html("p", {}, "No solver has a wrong answer or an error on any shape."),
    note(link("shapes", {}, `See all ${counted(rows.length, "shape")}.`)),
  ];
}
