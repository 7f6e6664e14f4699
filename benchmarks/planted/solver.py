"""Presolve, cuts, search and postsolve, in that order. A profile calls `solve`."""

from misocp_bench.adapters.answer import Answer, Request, Status
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.cbf import read_cbf

from . import column_pairs, columns, cones, rows
from .bugs import Switch
from .cuts import violated_cuts
from .engines import relaxation_point, search
from .model import HasRay, Infeasible, Model, Point
from .postsolve import restore
from .probing import probe
from .propagation import propagate
from .reading import model_of

_PRESOLVE_ROUNDS = 3
_CUT_ROUNDS = 2
_SMALL = 60  # variables. Larger models skip the routines whose work grows faster than the model
_CLEANING = (rows.remove_short_rows, columns.remove_fixed_variables, cones.simplify_cones)
_QUICK = (
    rows.merge_parallel_rows,
    rows.divide_by_gcd,
    columns.aggregate_doubletons,
    columns.remove_slacks,
    columns.fix_by_locks,
)
_COSTLY = (column_pairs.merge_parallel_columns, column_pairs.fix_dominated_columns)
_TIGHTENING = (
    columns.find_implied_integers,
    propagate,
    rows.remove_redundant_sides,
    rows.tighten_coefficients,
)
_STATUSES = {"infeasible": Status.INFEASIBLE, "timelimit": Status.TIME_LIMIT}


def solve(request: Request) -> Answer:
    """The profile's parameter `bug` names the bug to plant. The log lists the bugs that the run reached."""
    slip = Switch(request.parameters.get("bug", ""))
    answer = solve_program(read_cbf(request.instance), slip, request.time_limit)
    print("reached:", *sorted(slip.reached), flush=True)
    return answer


def solve_program(program: ConicProgram, slip: Switch, seconds: float = 10.0) -> Answer:
    try:
        model = model_of(program, slip)
        status, point = _optimise(model, seconds)
    except Infeasible:
        status, point = Status.INFEASIBLE, None
    answer = Answer(status=status)
    if point is not None:
        value = model.constant + sum(variable.cost * point[j] for j, variable in model.variables.items())
        answer.objective = value if program.sense == "min" else -value
        restored = restore(model, point)
        answer.x = [restored[j] for j in range(program.variable_count)]
    return answer


def _optimise(model: Model, seconds: float) -> tuple[Status, Point | None]:
    try:
        _presolve(model)
        if not model.variables and not model.rows and not model.cones:
            return Status.OPTIMAL, {}
        _add_cuts(model)
    except HasRay:
        cones.unrotate_cones(model)
        status, point = search(model, seconds, with_objective=False)
        if point is not None and model.slip("unbounded-called-optimal", right=True, wrong=False):
            return Status.UNBOUNDED, None
    else:
        status, point = search(model, seconds)
    if point is not None:
        return Status.OPTIMAL, point
    return _STATUSES.get(status, Status.OTHER_LIMIT), None


def _presolve(model: Model) -> None:
    is_small = len(model.variables) <= _SMALL
    routines = _QUICK + _COSTLY + _TIGHTENING if is_small else _QUICK + _TIGHTENING
    for round_number in range(_PRESOLVE_ROUNDS):
        for routine in routines:
            _clean(model)
            routine(model)
        if is_small and round_number == 0:
            probe(model)
    _clean(model)
    if is_small:
        column_pairs.break_symmetry(model)
    cones.unrotate_cones(model)


def _clean(model: Model) -> None:
    for routine in _CLEANING:
        routine(model)


def _add_cuts(model: Model) -> None:
    has_integers = any(variable.integer for variable in model.variables.values())
    for _ in range(_CUT_ROUNDS):
        point = relaxation_point(model) if model.variables else None
        if point is None or not has_integers:
            return
        cuts = violated_cuts(model, point)
        if not cuts:
            return
        model.rows += cuts
