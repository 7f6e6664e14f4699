// The runs, and the figures made from them. docs/reports.md defines each.
const data = JSON.parse(document.getElementById("data").textContent);
const { instances, solvers, terms } = data;
const NOT_SOLVED = ["wrong", "error", "limit", "inexact", "unverified"]; // the gravest first
const AHEAD_FACTOR = 1.1;
const AHEAD_SECONDS = 0.05;

for (const instance of instances) {
  instance.runs = [];
  instance.attempts = new Map(); // by solver, without the unavailable runs
}
const runs = data.runs.map((row) => {
  const run = {};
  for (const [place, column] of data.columns.entries()) run[column] = row[place];
  for (const column of data.numbers) {
    if (typeof run[column] === "string") run[column] = Number(run[column]); // "Infinity" or "NaN"
  }
  // The data gives a run's instance and solver as places in their lists.
  run.instance = instances[run.instance];
  run.solver = solvers[run.solver];
  const { instance, solver } = run;
  run.solved = run.verdict === "solved";
  run.failed = run.verdict === "wrong" || run.verdict === "error";
  instance.runs.push(run);
  if (run.verdict !== "unavailable") {
    solver.attempted = true;
    if (!instance.attempts.has(solver)) instance.attempts.set(solver, []);
    instance.attempts.get(solver).push(run);
  }
  return run;
});
instances.sort((a, b) => collator.compare(a.name, b.name));

// A contender is a solver that attempted something. Its rivals are the others of its kind, integer or relaxed.
const contenders = solvers.filter((solver) => solver.attempted);
const rivalsOf = (solver) => contenders.filter((other) => other !== solver && other.relaxed === solver.relaxed);
const solverNamed = (name) => contenders.find((solver) => solver.name === name);

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
const extent = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
const distinct = (values) => [...new Set(values)];

// Orders numbers, texts, and lists of those.
function compare(a, b) {
  if (Array.isArray(a)) return a.reduce((order, value, place) => order || compare(value, b[place]), 0);
  if (typeof a === "string") return collator.compare(a, b);
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

// A key to sort runs by, the best first: the solved by time, then the rest by gap, then errors, then wrong answers.
function merit(run) {
  if (run.solved) return [0, Math.max(run.charged, data.leastSeconds), 0];
  if (!run.failed) return [1, run.gap ?? Infinity, run.solve_seconds ?? 0];
  return [run.verdict === "wrong" ? 3 : 2, 0, 0];
}

// The middle run by merit. With an even number of seeds, it is the worse of the two in the middle.
function medianRun(seeds) {
  const ranked = [...seeds].sort((a, b) => compare(merit(a), merit(b)));
  return ranked[Math.floor(seeds.length / 2)];
}

// Whether one run is clearly better than another.
function beats(run, other) {
  if (run.solved) return !other.solved || run.charged * AHEAD_FACTOR + AHEAD_SECONDS < other.charged;
  if (other.solved || run.failed) return false;
  return other.failed || (other.verdict === "limit" && (run.gap ?? Infinity) * AHEAD_FACTOR < (other.gap ?? Infinity));
}

// Whether each of the solver's runs on the instance beats each of the rival's.
function isAhead(solver, rival, instance) {
  const [ours, theirs] = [solver, rival].map((one) => instance.attempts.get(one));
  return Boolean(ours && theirs) && ours.every((run) => theirs.every((other) => beats(run, other)));
}

// The shifted geometric mean. `groups` has a list of runs for each instance.
// Instances weigh the same, however many seeds each has.
function meanSeconds(groups) {
  const logs = groups.map((seeds) => mean(seeds.map((run) => Math.log1p(run.charged / data.shift))));
  return data.shift * Math.expm1(mean(logs));
}

const ratioOf = (ours, theirs) => Math.max(ours, data.leastSeconds) / Math.max(theirs, data.leastSeconds);

// The ratio of the means that count a run that is not solved as its time limit.
function chargedRatio(solver, rival, among) {
  const meanOf = (one) => meanSeconds(among.map((instance) => instance.attempts.get(one)));
  return ratioOf(meanOf(solver), meanOf(rival));
}

// Each solver's runs on the instances and seeds that both solved, and the ratio of their means. It is null if there are none.
function bothSolved(solver, rival, among) {
  const ours = [];
  const theirs = [];
  for (const { attempts } of among) {
    const solvedByRival = new Map(attempts.get(rival).filter((run) => run.solved).map((run) => [run.seed, run]));
    for (const run of attempts.get(solver)) {
      if (run.solved && solvedByRival.has(run.seed)) {
        ours.push(run);
        theirs.push(solvedByRival.get(run.seed));
      }
    }
  }
  const ratio = ours.length ? ratioOf(meanSeconds([ours]), meanSeconds([theirs])) : null;
  return { ours, theirs, ratio };
}

// Why a comparison of times on these runs says little: one word for each reason, with its sentence.
function weaknesses(compared) {
  const found = new Map();
  const among = distinct(compared.map((run) => run.instance));
  if (!among.length) return found;
  if (among.length < data.fewInstances) found.set("few", `It rests on only ${counted(among.length, "instance")}.`);
  const [, largest] = extent(among.map((instance) => instance.variables));
  if (largest > 0 && largest < data.smallVariables) {
    found.set("small", `Its instances are all small: the largest has ${counted(largest, "variable")}.`);
  }
  return found;
}

const withVerdict = (among, verdict) => among.filter((run) => run.verdict === verdict);
const attemptedByBoth = (a, b, among) => among.filter(({ attempts }) => attempts.has(a) && attempts.has(b));

// Returns a test of whether a text holds all these words.
function wordFilter(words = "") {
  const wanted = words.toLowerCase().split(/\s+/);
  return (text) => wanted.every((word) => text.toLowerCase().includes(word));
}

function chosenInstances({ words, family, shape, grade, least, most }) {
  const named = wordFilter(words);
  return instances.filter(
    (instance) =>
      named(instance.name) &&
      (!family || instance.family === family) &&
      (!shape || instance.shape === shape) &&
      (!grade || instance.grade === grade) &&
      (!least || instance.variables >= Number(least)) &&
      (!most || instance.variables <= Number(most)),
  );
}
