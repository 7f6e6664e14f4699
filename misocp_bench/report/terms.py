"""The words of the page, each defined once and shown wherever it is used."""

from misocp_bench.families.registry import dial_meanings
from misocp_bench.verdicts.run_record import Fault

UNKNOWN_FAULT = "not_recorded"
FAULT_MEANINGS = {
    Fault.NOT_FINITE: "Its point or its objective is infinite, or not a number.",
    Fault.INFEASIBLE_POINT: "Its point breaks a constraint, or has a fraction in an integer variable.",
    Fault.FALSE_OBJECTIVE: "The objective that it states is not that of its point.",
    Fault.IMPOSSIBLE_OBJECTIVE: "It states an objective better than the optimum, and gives no point.",
    Fault.FALSE_OPTIMAL: "It says optimal, but a better point exists.",
    Fault.FALSE_INFEASIBLE: "It says infeasible, but a feasible point exists.",
    Fault.FALSE_UNBOUNDED: "It says unbounded, but the objective cannot improve without limit.",
    Fault.FALSE_INFEASIBLE_OR_UNBOUNDED: "It says that there is no optimum, but there is one.",
    Fault.FALSE_BOUND: "It says that no point beats its final bound, but one does.",
    Fault.FALSE_ROOT_BOUND: "A point beats the bound that it gave before it first branched.",
    Fault.FALSE_TRACE_BOUND: "A point beats a bound that it gave during its search.",
    Fault.LOOSE_POINT: "Its point fails our check, but passes a looser test that solvers use.",
    Fault.BEATS_OPTIMUM: "Its point is within tolerance of feasible, yet better than the optimum.",
    Fault.LOOSE_OBJECTIVE: "The objective that it states is slightly off that of its point.",
    Fault.LOOSE_OPTIMAL: "It says optimal at a point slightly further from the optimum than it was allowed.",
    Fault.LOOSE_BOUND: "The optimum is slightly better than a bound that it gave.",
    Fault.LOOSE_STATUS: "It says that there is no optimum, which may be true of the widened cones that it got.",
    Fault.CRASH: "It died, raised an error or left no readable answer.",
    Fault.READ_ERROR: "It refused the file.",
    Fault.NUMERICAL_ERROR: "It gave up on numerical trouble.",
    Fault.INACCURATE: "It ended short of its own tolerances, with no usable answer.",
    UNKNOWN_FAULT: "An earlier version gave this verdict, and today's rules would give another.",
}
DIAL_MEANINGS = dial_meanings()
TERMS = {
    "seed": "It starts the solver's random choices. Times differ from seed to seed by chance alone.",
    "verdict": "What we found when we checked the solver's answer.",
    "status": "What the solver itself said.",
    "solved": "The answer agrees with the known one, and its point meets every constraint.",
    "inexact": "Off by no more than tolerances explain. Neither solved nor wrong.",
    "unverified": "Nothing contradicts the answer, but too little is known to confirm it, or it has no point.",
    "limit": "Not finished within the limits, usually of time. Nothing that it said is false.",
    "wrong": "It claimed something false.",
    "error": "It crashed, gave up or refused the file.",
    "unavailable": "Not installed, or refused by a licence. It never counts against a solver.",
    "fault": "One word for what made a run wrong, inexact or an error.",
    "relaxed": "Run on the relaxation: the instance with its integers made continuous. "
    "Never ranked with integer runs.",
    "instance": "One optimisation problem, with linear constraints, second-order cones and, usually, integers.",
    "run": "One solver on one instance, with one random seed. We check its answer, and give it a verdict.",
    "time ratio": "One solver's mean time over another's, on the runs that both solved. "
    "It compares speed alone, and flatters a solver that solves only the easy runs.",
    "charged mean": "A mean time in which every run that is not solved counts as its time limit. "
    "It mixes failures with speed.",
    "mean": "The geometric mean of (seconds + 10), less 10, so that neither tiny nor huge times rule it.",
    "infeasible": "The instance has no feasible point. The right answer is to say so.",
    "unbounded": "The instance's objective can improve without limit. The right answer is to say so.",
    "shape": "A kind of tiny program that tests one routine of a solver, such as a step of presolve or a cut.",
    "incumbent": "The best feasible point that the solver has so far, or its objective.",
    "bound": "The value that the solver says no point can beat.",
    "root bound": "Its bound before it first branched.",
    "gap": "|objective − bound| / max(1, |objective|), when the run ended.",
    "nodes": "The size of the solver's branch-and-bound search.",
    "MB": "The most memory that the run used.",
    "dropped": "How many tiny matrix entries the solver reads as 0.",
    "primal integral": "The incumbent's relative distance from the optimum, integrated up to the time limit. "
    "Lower is better. A wrong answer or an error is charged the whole time limit.",
    "ahead": "Each of its seeds beat each of the other's: it solved where the other did not, or was faster by "
    "10% and 0.05 s. If neither solved, its gap was smaller by a tenth, or the other failed. "
    "The other is then behind.",
    "family": "The model that the instance was generated from.",
    "problem": "A family poses one or more optimisation problems on the same data. This names one.",
    "formulation": "One way to write a problem. All have the same optimum.",
    "suite": "The named set of instances that it came from.",
    "grade": "How solvers fared when the suite was made: easy, hard, or unsolved by all "
    "(open, in older files).",
    "variables": "Continuous and integer together.",
    "integers": "The variables that must be whole numbers.",
    "cones": "Second-order cone constraints, such as ‖x‖ ≤ t.",
    "optimum": "The best objective of any feasible point.",
    "relaxation": "The optimum with the integers made continuous.",
    "root gap": "How far the relaxation's optimum is from the optimum, as a share of it. "
    "Cuts and branching must close it.",
    "proved": "A proof, checked with every rounding error counted.",
    "numerical": "A proof that holds up to a small, stated slack.",
    "listed": "A list of known values beside the file. We did not check it.",
    "witness": "A point that we checked to be feasible. The optimum is at least as good.",
    "fingerprint": "A hash that identifies the instance, whatever its name.",
    "dial": "One parameter of the generator, turned while the others stay fixed.",
    "relative error": "From the objective to the optimum, over max(1, |optimum|).",
    "tolerance": "How far a point may violate a constraint: 1e-4 for cblib, and 1e-6 (1e-5 in cones) for strict.",
    "gap limit": "The gap at which a solver may stop and say optimal.",
}
