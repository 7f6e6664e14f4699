// The table of instances by solvers.
function instancesView(choices) {
  const lagging = solverNamed(choices.behind);
  const rivals = lagging && rivalsOf(lagging);
  const shown = chosenInstances(choices).filter((one) => !lagging || rivals.some((rival) => isAhead(rival, lagging, one)));
  const facts = factColumns("family", "grade", "variables", "integers", "cones", "root gap");
  const columns = contenders.map((solver) => {
    const attempts = shown.flatMap((instance) => instance.attempts.get(solver) ?? []);
    const cell = (instance) => seedsCell(instance.attempts.get(solver), { fastest: isFastest(solver, instance) });
    const column = solverColumn(solver, cell);
    column.summary = solverSummary(attempts);
    return column;
  });
  const idle = solvers.filter((solver) => !solver.attempted).map((solver) => solver.name);
  return [
    table([instanceColumn((instance) => instance), ...columns, ...facts], shown, "instance"),
    idle.length > 0 && note(`Could attempt nothing: ${idle.join(", ")}.`),
  ];
}

// Whether the solver's median run is solved, and no rival's is better. With no rival on the instance, it is false.
function isFastest(solver, { attempts }) {
  if (!attempts.has(solver)) return false;
  const ours = medianRun(attempts.get(solver));
  const rivals = rivalsOf(solver).filter((rival) => attempts.has(rival));
  const isNoBetter = (rival) => compare(merit(ours), merit(medianRun(attempts.get(rival)))) <= 0;
  return ours.solved && rivals.length > 0 && rivals.every(isNoBetter);
}
