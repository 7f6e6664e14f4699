// Two solvers of one kind, integer or relaxed, on the instances that both could attempt.
const comparable = contenders.filter((solver) => rivalsOf(solver).length);

function pairView(choices, form) {
  form.hidden = !comparable.length;
  if (!comparable.length) return html("p", {}, "This needs two solvers with runs of the same kind, integer or relaxed.");
  const a = comparable.find((solver) => solver.name === choices.a) ?? comparable[0];
  const b = rivalsOf(a).find((solver) => solver.name === choices.b) ?? rivalsOf(a)[0];
  form.elements.b.replaceChildren(...rivalsOf(a).map(({ name }) => new Option(name, name)));
  [form.elements.a.value, form.elements.b.value] = [a.name, b.name];

  const shared = attemptedByBoth(a, b, chosenInstances(choices));
  if (!shared.length) return html("p", {}, "There is no such instance that both could attempt.");
  const leaders = new Map(shared.map((instance) => [instance, leaderOn(instance, a, b)]));
  const ratio = (instance) => timeRatio(a, b, [instance]);
  // To sort by: first where b is ahead, then where neither is, then where a is; and within those, the largest ratio first.
  const lag = (instance) => [[b, null, a].indexOf(leaders.get(instance)), -ratio(instance)];
  const columns = [
    instanceColumn((instance) => instance),
    ...factColumns("family", "grade", "variables"),
    ...[a, b].map((solver) => solverColumn(solver, (one) => seedsCell(one.attempts.get(solver), { withSpread: true }))),
    numberColumn("time ratio", ratio, factor),
    { name: "ahead", value: (instance) => leaders.get(instance)?.name },
  ];
  const headline = [`On the ${counted(shared.length, "instance")} that both could attempt, ${a.name} takes `,
    html("b", {}, factor(timeRatio(a, b, shared))), ` times the mean seconds of ${b.name}.`];
  return [
    html("div", { class: "columns two" }, html("div", {}, html("p", { class: "headline" }, headline), pairSummary(a, b, leaders)), scatter(a, b, leaders)),
    html("h3", {}, "By instance"),
    note(
      `First come those where ${a.name} is furthest behind. A cell gives the median seed, and under it the range over the seeds. `,
      `The time ratio is the mean seconds of ${a.name} over those of ${b.name}.`,
    ),
    table(columns, sorted(shared, lag, 1), "instance"),
  ];
}

// The solver that is ahead on the instance, or null if neither is.
function leaderOn(instance, a, b) {
  if (isAhead(a, b, instance)) return a;
  return isAhead(b, a, instance) ? b : null;
}

// The mean of each seed alone, for the seeds that ran on all these instances.
function seedMeans(groups) {
  const bySeed = groups.map((seeds) => new Map(seeds.map((run) => [run.seed, run])));
  const complete = [...bySeed[0].keys()].filter((seed) => bySeed.every((seeds) => seeds.has(seed)));
  return complete.map((seed) => meanSeconds(bySeed.map((seeds) => [seeds.get(seed)])));
}

function pairSummary(a, b, leaders) {
  const sides = [a, b].map((solver) => {
    const groups = [...leaders.keys()].map((instance) => instance.attempts.get(solver));
    return { solver, groups, all: groups.flat(), means: seedMeans(groups) };
  });
  const row = (name, figure) => html("tr", {}, html("td", {}, name), sides.map((side) => html("td", {}, figure(side))));
  const verdicts = distinct(["solved", ...sides.flatMap(({ all }) => all.map((run) => run.verdict)).sort()]);
  const seeded = sides.some(({ means }) => means.length > 1);
  const body = html(
    "tbody",
    {},
    row("mean seconds", ({ groups }) => seconds(meanSeconds(groups))),
    seeded && row("from best to worst seed", ({ means }) => (means.length > 1 ? extent(means).map(seconds).join(" to ") : "–")),
    row("instances where ahead", ({ solver }) => count([...leaders.values()].filter((leader) => leader === solver).length)),
    row("runs", ({ all }) => count(all.length)),
    verdicts.map((verdict) => row(badge(verdict), ({ all }) => count(all.filter((run) => run.verdict === verdict).length))),
  );
  const head = html("thead", {}, html("tr", {}, html("th"), [a, b].map(({ name }) => html("th", {}, name))));
  const single = sides.some(({ groups }) => groups.every((seeds) => seeds.length === 1));
  return [
    scrolling(html("table", { class: "standings summary" }, head, body)),
    note("The mean is geometric, shifted by 10 s, and counts a run that is not solved as its time limit. A solver is ahead where each of its seeds clearly beat each of the other's."),
    single && note("With one seed, a difference may be chance. Run more seeds to see the spread."),
  ];
}

function scatter(a, b, leaders) {
  const runsOfBoth = [...leaders.keys()].flatMap(({ attempts }) => [...attempts.get(a), ...attempts.get(b)]);
  const times = runsOfBoth.map((run) => run.charged).filter(Number.isFinite);
  const [, longest] = extent([1, ...times]);
  const shortened = (name) => (name.length > 36 ? `${name.slice(0, 35)}…` : name);
  const axis = ({ name }) => logAxis(`${shortened(name)}, seconds`, data.leastSeconds, longest);
  const standingOfA = (leader) => {
    if (leader === null) return "level";
    return leader === a ? "ahead" : "behind";
  };
  const chart = plot(`Times of ${a.name} against ${b.name}`, axis(b), axis(a), 340, (x, y) => [
    svg("path", { class: "axis", d: `M${x(0)} ${y(0)}L${x(Infinity)} ${y(Infinity)}` }),
    [...leaders].map(([instance, leader]) => {
      const [ours, theirs] = [a, b].map((solver) => instance.attempts.get(solver));
      const [cx, cy] = [x(medianRun(theirs).charged), y(medianRun(ours).charged)];
      const [left, right] = extent(theirs.map((run) => x(run.charged)));
      const [top, bottom] = extent(ours.map((run) => y(run.charged)));
      return svg(
        "a",
        { href: fragment("instance", { name: instance.name }), tabindex: -1, class: standingOfA(leader) },
        svg("title", {}, instance.name),
        svg("path", { d: `M${left} ${cy}H${right}M${cx} ${top}V${bottom}` }),
        svg("circle", { cx, cy, r: 4 }),
      );
    }),
  ]);
  const key = (kind, words) => html("span", { class: kind }, `● ${words}`);
  const caption = [
    "A dot is an instance at its median seed, and its bars span the seeds. A run that is not solved lies at its time limit. ",
    `Above the diagonal, ${a.name} is slower. It is `, key("behind", "behind"), ", ", key("ahead", "ahead"), " or ", key("level", "neither"), ".",
  ];
  return html("figure", { class: "scatter" }, chart, html("figcaption", {}, caption));
}

// For the overview: the time ratio of every pair of integer solvers, or of every pair of relaxed ones.
function pairMatrix(relaxed) {
  const group = comparable.filter((solver) => solver.relaxed === relaxed);
  const cell = (a, b) => {
    const shared = a === b ? [] : attemptedByBoth(a, b, instances);
    if (!shared.length) return html("td", { class: "zero" }, a === b ? "" : "–");
    const figure = link("pair", { a: a.name, b: b.name }, factor(timeRatio(a, b, shared)));
    return html("td", {}, figure, html("small", {}, counted(shared.length, "instance")));
  };
  const head = html("thead", {}, html("tr", {}, html("th"), group.map(({ name }) => html("th", {}, name))));
  const body = html("tbody", {}, group.map((a) => html("tr", {}, html("td", {}, a.name), group.map((b) => cell(a, b)))));
  return group.length > 0 && scrolling(html("table", { class: "standings pinned" }, head, body));
}
