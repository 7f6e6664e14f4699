// The table of every run.
function runsView({ words, verdict }) {
  const matches = wordFilter(words);
  const text = (run) => [run.instance.name, run.solver.name, run.verdict, run.status, run.fault, run.reason].join(" ");
  const chosen = runs.filter((run) => (!verdict || run.verdict === verdict) && matches(text(run)));
  const why = (run) => (run.solved ? null : [run.fault, run.reason].filter(Boolean).join(": ") || null);
  return table(runColumns(), chosen, "run", why);
}
