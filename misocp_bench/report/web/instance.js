// One instance: what it is, what is known of it, and how each run went.
const SEED_DASHES = ["none", "7 3", "2 3", "8 3 2 3"];

function instanceView({ name }) {
  const instance = instances.find((one) => one.name === name);
  if (!instance) return html("p", {}, `This report has no instance named “${name ?? ""}”. `, link("instances", {}, "See them all."));
  const ordered = sorted(instance.runs, (run) => [solvers.indexOf(run.solver), run.seed], 1);
  const attempts = ordered.filter((run) => run.verdict !== "unavailable");
  const refused = ordered.filter((run) => run.verdict === "unavailable").map((run) => `${run.solver.name}: ${run.reason}`);
  const faulty = ordered.filter((run) => run.fault);
  const columns = runColumns("solver", "seed", "verdict", "status", "seconds", "objective", "optimum", "bound", "root bound", "gap", "nodes", "MB");
  return [
    html("h2", {}, instance.name, noOptimumTag(instance)),
    attempts.length > 0 && table(columns, attempts, "run"),
    distinct(refused).map((words) => note(badge("unavailable"), " ", words)),
    faultGroups(faulty),
    html("h3", {}, "Bounds over time"),
    boundCharts(instance),
    html("h3", {}, "The instance"),
    facts(instance),
  ];
}

// What is known of an optimum, in words.
function knownValue(known) {
  if (!known) return null;
  const [lower, upper] = [Number(known.lower), Number(known.upper)];
  if (known.value != null) return significant(known.value, 9);
  if (known.missing) return `none: ${known.missing}`;
  const ends = [lower > -Infinity && `at least ${decimal(lower)}`, upper < Infinity && `at most ${decimal(upper)}`];
  return ends.filter(Boolean).join(", ") || "not known";
}

function facts(instance) {
  const { optimum, relaxation, sense } = instance;
  const evidence = (optimum ?? relaxation).evidence;
  const fact = (name, value, meaning = terms[name]) =>
    value != null && value !== "" && html("div", {}, html("dt", {}, name), html("dd", {}, html("b", {}, value), html("small", {}, meaning)));
  const list = (...items) => html("dl", { class: "facts" }, items);
  return html(
    "div",
    { class: "columns" },
    list(
      fact("optimum", knownValue(optimum), `The ${sense === "max" ? "largest" : "smallest"} objective of any feasible point.`),
      fact("evidence", evidence || "none", Object.hasOwn(terms, evidence) ? terms[evidence] : "Nothing supports a value."),
      fact("relaxation", knownValue(relaxation)),
      fact("root gap", percent(instance.rootGap)),
    ),
    list(
      fact("variables", count(instance.variables)),
      fact("integers", count(instance.integers)),
      fact("cones", count(instance.cones) || "not recorded"),
      fact("grade", instance.grade),
    ),
    list(["family", "shape", "problem", "formulation", "suite", "fingerprint"].map((name) => fact(name, instance[name]))),
  );
}

// [seconds, value] for the incumbent and for the bound: the trace, and then what the run ended with.
function historyOf(run) {
  const parseEvent = (text) => text.split(":").map((field) => (field ? Number(field) : null));
  const events = run.trace.split(/\s+/).filter(Boolean).map(parseEvent); // each is [seconds, incumbent, bound]
  const endSeconds = Math.max(run.solve_seconds ?? 0, events.at(-1)?.[0] ?? 0);
  events.push([endSeconds, run.objective, run.bound]);
  const line = (place) => events.map((event) => [event[0], event[place]]).filter((point) => point.every(Number.isFinite));
  return { run, incumbent: line(1), bound: line(2) };
}

// One chart for each solver. Those of one kind, integer or relaxed, share their axes.
function boundCharts(instance) {
  const figures = [false, true].flatMap((relaxed) => {
    const drawn = contenders
      .filter((solver) => solver.relaxed === relaxed && instance.attempts.has(solver))
      .map((solver) => instance.attempts.get(solver).map(historyOf).filter((one) => one.incumbent.length || one.bound.length))
      .filter((seeds) => seeds.some(({ run }) => run.trace || !relaxed)); // a relaxed run with no trace would be a single dot
    if (!drawn.length) return [];
    const optimum = (relaxed ? instance.relaxation : instance.optimum).value;
    const axes = boundAxes(drawn.flat(), optimum, instance.sense);
    return drawn.map((seeds) => boundChart(seeds, optimum, axes));
  });
  if (!figures.length) return note("No run recorded how its incumbent or its bound moved.");
  const key = (kind) => html("b", { class: kind }, kind);
  return [
    html("div", { class: "charts" }, figures),
    note(
      "The ", key("incumbent"), " is the objective of the best point found so far, and the ", key("bound"),
      " is what the solver says no point can beat. They should meet at the ", key("optimum"),
      ". A dot is where a run ended. The scale zooms in on the gap: each grid line is ten times as far out as the one before. ",
      "Distances are a share of max(1, |optimum|), and those over 100% lie on the edge.",
    ),
  ];
}

// Where the optimum is not known, distances are from the best final objective, or failing that from a final bound.
function boundAxes(histories, optimum, sense) {
  const points = histories.flatMap((one) => [...one.incumbent, ...one.bound]);
  const [first, last] = extent(points.map(([time]) => Math.max(time, 1e-3)));
  const finals = (kind) => histories.filter((one) => one[kind].length).map((one) => one[kind].at(-1)[1]);
  const [least, most] = extent(finals("incumbent"));
  const best = sense === "max" ? most : least;
  const centre = optimum ?? (Number.isFinite(best) ? best : finals("bound")[0]);
  const name = optimum == null ? `from ${decimal(centre)}` : `from the optimum, ${decimal(centre)}`;
  return [logAxis("seconds", Math.min(first, last / 100), last), distanceAxis(name, centre, points.map(([, value]) => value))];
}

function boundChart(seeds, optimum, [across, up]) {
  const { name } = seeds[0].run.solver;
  const dashes = (place) => SEED_DASHES[place % SEED_DASHES.length];
  const chart = plot(`Bounds of ${name} over time`, across, up, 260, (x, y) => [
    optimum != null && svg("path", { class: "optimum", d: `M${x(0)} ${y(optimum)}H${x(Infinity)}` }),
    seeds.map((seed, place) =>
      ["bound", "incumbent"].filter((kind) => seed[kind].length).map((kind) => {
        const [[firstTime, firstValue], ...later] = seed[kind];
        const steps = later.map(([time, value]) => `H${x(time)}V${y(value)}`);
        const d = `M${x(firstTime)} ${y(firstValue)}${steps.join("")}`;
        const [time, value] = seed[kind].at(-1);
        return svg(
          "g",
          { class: kind },
          svg("title", {}, `Seed ${seed.run.seed}, ${seed.run.verdict}: ${kind} ${decimal(value)} at ${seconds(time)} s`),
          svg("path", { d, "stroke-dasharray": dashes(place) }),
          svg("circle", { cx: x(time), cy: y(value), r: kind === "bound" ? 4.5 : 3 }),
        );
      }),
    ),
  ]);
  const sample = (place) => svg("svg", { class: "sample", viewBox: "0 0 24 8" }, svg("path", { d: "M0 4H24", "stroke-dasharray": dashes(place) }));
  const keyed = seeds.length > 1 && seeds.length <= SEED_DASHES.length;
  const legend = keyed && seeds.map((seed, place) => [" ", html("span", {}, sample(place), `seed ${seed.run.seed}`)]);
  return html("figure", {}, html("figcaption", {}, html("b", {}, name), legend), chart);
}
