// How instances and runs appear in every table.
const badge = (verdict, ...before) => html("span", { class: `verdict ${verdict}`, title: terms[verdict] }, before, verdict);
const instanceLink = (instance) => [link("instance", { name: instance.name }, instance.name), noOptimumTag(instance)];
const solvedOf = (attempts) => `${count(withVerdict(attempts, "solved").length)}\u00a0of\u00a0${count(attempts.length)}`;

// Under a solver's name at the head of its column.
function solverSummary(attempts) {
  const wrong = withVerdict(attempts, "wrong").length;
  return [`solved ${solvedOf(attempts)}`, wrong > 0 && [" ", badge("wrong", `${count(wrong)} `)]];
}

// Marks an instance that is infeasible or unbounded. With relaxed runs alone, we know that only of its relaxation.
function noOptimumTag({ optimum, relaxation, integers }) {
  const { missing } = optimum ?? relaxation;
  if (!missing) return null;
  const isOfRelaxation = !optimum && integers > 0 && missing === "unbounded";
  return [" ", html("span", { class: "tag", title: terms[missing] }, isOfRelaxation ? "unbounded relaxation" : missing)];
}

function instanceColumn(instanceOf) {
  const cell = (row) => html("td", {}, instanceLink(instanceOf(row)));
  return { name: "instance", value: (row) => instanceOf(row).name, cell };
}

// The columns with these names. One that would be empty for every instance is left out.
const factColumns = (...names) =>
  [
    { name: "family", value: (instance) => instance.family, kind: "wide" },
    { name: "grade", value: (instance) => instance.grade, kind: "wide" },
    numberColumn("variables", (instance) => instance.variables, count, "wide"),
    numberColumn("integers", (instance) => instance.integers, count, "wide"),
    numberColumn("cones", (instance) => instance.cones, count, "wide"),
    numberColumn("root gap", (instance) => instance.rootGap, percent, "wide"),
  ].filter((column) => names.includes(column.name) && instances.some((instance) => column.value(instance) != null));

// The seconds that a run took, or the gap that it left at a limit.
function outcome(run) {
  if (run.verdict === "limit") {
    if (run.gap != null) return `gap\u00a0${percent(run.gap)}`;
    return run.objective == null ? "no point" : "no bound";
  }
  return run.failed || run.solve_seconds == null ? "" : `${seconds(run.solve_seconds)}\u00a0s`;
}

// The range over the seeds: of the gaps if all stopped at a limit, and otherwise of the solved runs' times.
function spread(seeds) {
  const range = (values, write) => distinct(extent(values).map(write)).join(" to ");
  if (seeds.every((run) => run.solved)) return `${range(seeds.map((run) => run.charged), seconds)} s`;
  if (seeds.every((run) => run.verdict === "limit" && run.gap != null)) return range(seeds.map((run) => run.gap), percent);
  const solved = seeds.filter((run) => run.solved);
  return solved.length ? `solved in ${spread(solved)}` : "";
}

// The cell for one solver's runs on one instance. `seeds` has a run for each seed.
function seedsCell(seeds, { fastest = false, withSpread = false } = {}) {
  if (!seeds) return html("td", { class: "zero", title: "Unavailable, or not run" }, "–");
  const verdicts = distinct(seeds.map((run) => run.verdict)).sort();
  const solved = seeds.every((run) => run.solved);
  const tally = (verdict) => (verdicts.length > 1 ? `${seeds.filter((run) => run.verdict === verdict).length} ` : "");
  const range = seeds.length > 1 ? spread(seeds) : "";
  return html(
    "td",
    { class: solved && "all-solved", title: range && `Over ${seeds.length} seeds: ${range}` },
    html(fastest ? "b" : "span", {}, outcome(medianRun(seeds))),
    !solved && html("span", { class: "verdicts" }, verdicts.map((verdict) => [" ", badge(verdict, tally(verdict))])),
    withSpread && range && html("small", {}, range),
  );
}

// A relaxed solver's column is set apart from the integer ones before it.
function solverKind(solver) {
  const isFirstRelaxed = solver === contenders.find((one) => one.relaxed);
  return isFirstRelaxed ? "number result apart" : "number result";
}

function solverColumn(solver, cell) {
  const value = ({ attempts }) => (attempts.has(solver) ? merit(medianRun(attempts.get(solver))) : null);
  return { name: solver.name, key: `solver ${solver.name}`, value, cell, kind: solverKind(solver) };
}

// The columns with these names for a table of runs, or all of them if no name is given.
const runColumns = (...names) => {
  const columns = [
    instanceColumn((run) => run.instance),
    { name: "solver", value: (run) => run.solver.name, kind: "words" },
    { name: "verdict", value: (run) => run.verdict, write: badge },
    { name: "status", value: (run) => run.status, write: (status) => breakable(status), kind: "words" },
    numberColumn("seed", (run) => run.seed, String),
    numberColumn("seconds", (run) => run.solve_seconds, seconds),
    numberColumn("objective", (run) => run.objective, decimal),
    numberColumn("optimum", (run) => run.reference, decimal),
    numberColumn("bound", (run) => run.bound, decimal),
    numberColumn("root bound", (run) => run.root_bound, decimal),
    numberColumn("gap", (run) => run.gap, percent),
    numberColumn("relative error", (run) => run.reference_error, scientific),
    numberColumn("nodes", (run) => run.nodes, count),
    numberColumn("MB", (run) => run.memory_mb, orBlank((value) => count(Math.round(value)))),
    numberColumn("dropped", (run) => run.dropped_entries, count),
  ];
  return names.length ? columns.filter((column) => names.includes(column.name)) : columns;
};
