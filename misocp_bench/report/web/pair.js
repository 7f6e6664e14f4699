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
  const ratio = (instance) => bothSolved(a, b, [instance]).ratio;
  // To sort by: first where b is ahead, then where neither is, then where a is; and within those, the largest ratio first.
  const lag = (instance) => [[b, null, a].indexOf(leaders.get(instance)), -chargedRatio(a, b, [instance])];
  const columns = [
    instanceColumn((instance) => instance),
    ...[a, b].map((solver) => solverColumn(solver, (one) => seedsCell(one.attempts.get(solver), { withSpread: true }))),
    numberColumn("time ratio", ratio, factor),
    { name: "ahead", value: (instance) => leaders.get(instance)?.name, kind: "words" },
    ...factColumns("family", "grade", "variables"),
  ];
  return [
    html("div", { class: "columns two" }, html("div", {}, pairHeadline(a, b, shared), pairSummary(a, b, leaders)), scatter(a, b, leaders)),
    html("h3", {}, "By instance"),
    table(columns, sorted(shared, lag, 1), "instance"),
    note(
      `The instances where ${a.name} is furthest behind come first. A cell gives the median seed, and under it the range over the seeds. `,
      `The time ratio is that of ${a.name} to ${b.name}. It is blank unless both solved the instance with the same seed.`,
    ),
  ];
}

// First the answers, then speed alone, and only then the figure that mixes the two.
function pairHeadline(a, b, shared) {
  const answers = (solver) => {
    const attempts = shared.flatMap((instance) => instance.attempts.get(solver));
    const wrong = withVerdict(attempts, "wrong").length;
    return [`${solver.name} solved `, html("b", {}, solvedOf(attempts)), " runs", wrong > 0 && [", with ", badge("wrong", `${count(wrong)} `)], ". "];
  };
  const { ours, theirs, ratio } = bothSolved(a, b, shared);
  const speed = ours.length
    ? [`On the ${counted(ours.length, "run")} that both solved, ${a.name} took `, html("b", {}, factor(ratio)), ` times as long as ${b.name}.`]
    : "No run was solved by both, so their speeds cannot be compared.";
  const doubts = [...weaknesses(ours).values()];
  if (ours.length && [...ours, ...theirs].every((run) => run.charged < data.quickSeconds)) {
    doubts.push(`Each of these runs took under ${data.quickSeconds} s, so the times are largely noise.`);
  }
  return [
    html("p", { class: "headline" }, answers(a), html("br"), answers(b)),
    html("p", { class: "headline" }, speed),
    doubts.length > 0 && caution(["Read this comparison with care.", ...doubts].join(" ")),
    html(
      "p",
      { class: "charged" },
      `If every run that is not solved is charged its time limit, the ratio is ${factor(chargedRatio(a, b, shared))}. `,
      "That figure mixes failures with speed.",
    ),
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
  const verdicts = NOT_SOLVED.filter((verdict) => verdict === "wrong" || sides.some(({ all }) => withVerdict(all, verdict).length));
  const seeded = sides.some(({ means }) => means.length > 1);
  const { ours, theirs } = bothSolved(a, b, [...leaders.keys()]);
  const body = html(
    "tbody",
    {},
    row(badge("solved"), ({ all }) => solvedOf(all)),
    verdicts.map((verdict) => row(badge(verdict), ({ all }) => count(withVerdict(all, verdict).length))),
    ours.length > 0 && row("mean on both solved, s", ({ solver }) => seconds(meanSeconds([solver === a ? ours : theirs]))),
    row("charged mean, s", ({ groups }) => seconds(meanSeconds(groups))),
    seeded && row("from best to worst seed", ({ means }) => (means.length > 1 ? extent(means).map(seconds).join(" to ") : "–")),
    row("instances where ahead", ({ solver }) => count([...leaders.values()].filter((leader) => leader === solver).length)),
  );
  const head = html("thead", {}, html("tr", {}, html("th"), [a, b].map(({ name }) => html("th", {}, name))));
  const single = sides.some(({ groups }) => groups.every((seeds) => seeds.length === 1));
  return [
    scrolling(html("table", { class: "standings summary" }, head, body)),
    note(`The table is over the ${counted(leaders.size, "instance")} that both attempted.`),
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
      const isTimed = medianRun(ours).solved && medianRun(theirs).solved;
      const solvedTimes = (seeds) => seeds.filter((run) => run.solved).map((run) => run.charged);
      const [left, right] = extent([cx, ...solvedTimes(theirs).map(x)]);
      const [top, bottom] = extent([cy, ...solvedTimes(ours).map(y)]);
      return svg(
        "a",
        { href: fragment("instance", { name: instance.name }), tabindex: -1, class: standingOfA(leader) },
        svg("title", {}, instance.name),
        isTimed && svg("path", { d: `M${left} ${cy}H${right}M${cx} ${top}V${bottom}` }),
        isTimed ? svg("circle", { cx, cy, r: 4 }) : svg("path", { class: "cross", d: `M${cx - 4} ${cy - 4}l8 8m0 -8l-8 8` }),
      );
    }),
  ]);
  const key = (kind, words) => html("span", { class: kind }, `● ${words}`);
  const caption = [
    "A dot is an instance that both solved at their median seeds, and its bars span the solved seeds. ",
    "A cross is one that a solver did not solve. It lies at the time limit, and says nothing of speed. ",
    `The colour says whether ${a.name} is `, key("behind", "behind"), ", ", key("ahead", "ahead"), " or ", key("level", "neither"), ".",
  ];
  return html("figure", { class: "scatter" }, chart, html("figcaption", {}, caption));
}

// For the overview: both ratios for every pair of integer solvers, or of every pair of relaxed ones.
function pairMatrix(relaxed) {
  const group = comparable.filter((solver) => solver.relaxed === relaxed);
  const cell = (a, b) => {
    const shared = a === b ? [] : attemptedByBoth(a, b, instances);
    if (!shared.length) return html("td", { class: "zero" }, a === b ? "" : "–");
    const { ours, ratio } = bothSolved(a, b, shared);
    const marks = [...weaknesses(ours).keys()].join(", ");
    return html(
      "td",
      {},
      link("pair", { a: a.name, b: b.name }, ours.length ? factor(ratio) : "none"),
      html("small", {}, `${count(ours.length)} both solved`),
      marks !== "" && html("small", { class: "mark" }, marks),
      html("small", {}, `charged ${factor(chargedRatio(a, b, shared))}`),
    );
  };
  const head = html("thead", {}, html("tr", {}, html("th"), group.map(({ name }) => html("th", {}, name))));
  const body = html("tbody", {}, group.map((a) => html("tr", {}, html("td", {}, a.name), group.map((b) => cell(a, b)))));
  return group.length > 0 && scrolling(html("table", { class: "standings pinned" }, head, body));
}
