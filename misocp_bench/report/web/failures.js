// The runs that were wrong, inexact or errors, in the overview's groups.
const FAILURES_AT_FIRST = 10;
const FAILURES_ON_DEMAND = 200;
const SEEDS_NAMED = 8;

function failuresView({ solver, fault }) {
  const chosen = runs.filter((run) => run.fault && (!solver || run.solver.name === solver) && (!fault || run.fault === fault));
  return chosen.length ? faultGroups(chosen) : html("p", {}, "None.");
}

function faultGroups(chosen) {
  return [...document.querySelectorAll("#faults .fault")].map((overview) => {
    const { dataset } = overview;
    const group = chosen.filter((run) => run.fault === dataset.fault && run.verdict === dataset.verdict);
    const title = html("h3", {}, badge(dataset.verdict), ` ${dataset.fault}: ${counted(group.length, "run")}`);
    return group.length > 0 && html("div", { class: "group" }, title, note(overview.querySelector(".meaning").textContent), failureList(bySeeds(group)));
  });
}

// One list for each solver and instance, with a run for each seed that failed.
function bySeeds(failed) {
  const lists = new Map();
  for (const run of failed) {
    const key = JSON.stringify([run.solver.name, run.instance.name]);
    if (!lists.has(key)) lists.set(key, []);
    lists.get(key).push(run);
  }
  return [...lists.values()].map((seeds) => sorted(seeds, (run) => run.seed, 1));
}

function failureList(failures, most = FAILURES_AT_FIRST) {
  const rest = failures.slice(most);
  const click = ({ target }) => target.replaceWith(failureList(rest, FAILURES_ON_DEMAND));
  const more = rest.length > 0 && html("button", { class: "more", click }, `Show more (${count(rest.length)} left)`);
  return html("div", {}, failures.slice(0, most).map(failureItem), more);
}

// The first seed speaks for all. The others fold away under it.
function failureItem(seeds) {
  const [first, ...others] = seeds;
  const { solver, instance } = first;
  const words = [html("b", {}, solver.name), " on ", instanceLink(instance), `, ${seedWords(seeds)}: `, first.reason];
  if (!first.failure && !others.length) return html("div", { class: "failure" }, words);
  const otherSeed = (run) => {
    const line = `Seed ${run.seed}: ${run.reason}`;
    return run.failure ? html("details", {}, html("summary", {}, line), evidenceOf(run)) : html("p", {}, line);
  };
  return html("details", { class: "failure" }, html("summary", {}, words), first.failure && evidenceOf(first), others.map(otherSeed));
}

// As "seed 0", or "2 of 3 seeds (0, 2)".
function seedWords(seeds) {
  const [{ solver, instance, seed }] = seeds;
  const attempted = instance.attempts.get(solver).length;
  if (attempted === 1) return `seed ${seed}`;
  const named = seeds.length <= SEEDS_NAMED ? ` (${seeds.map((run) => run.seed).join(", ")})` : "";
  return `${count(seeds.length)} of ${count(attempted)} seeds${named}`;
}

function evidenceOf(run) {
  const [log, repeat, shrink] = run.failure;
  const command = (title, text) => text !== "" && [html("p", {}, title), html("pre", { class: "command" }, text)];
  return [
    html("p", {}, `The end of the log, with seed ${run.seed}:`),
    html("pre", {}, log || "(empty, or not kept)"),
    command("Repeat it:", repeat),
    command("Shrink it:", shrink),
  ];
}
