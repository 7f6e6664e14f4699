"""Made-up answers to judge, and tiny instances to run them on."""

import json

from misocp_bench import Run
from misocp_bench.conic.checker import PointCheck, Violation
from misocp_bench.verdicts.judge import judged
from misocp_bench.verdicts.run_record import filled, trace_text
from tests.support import cbf


def answered(sense, known, status, value, *, cone=None, events=(), exact=None, **columns):
    """A judged run. Values are those of a maximum, and are turned for a minimum."""

    def signed(number):
        return number if number is None or sense == "max" else -number

    lower, upper = sorted(map(signed, known))
    columns |= {name: signed(columns.get(name)) for name in ("bound", "root_bound")}
    columns["exact_objective"] = signed(exact)
    columns["objective"] = signed(columns.pop("stated", value))
    run = Run(
        status=status,
        sense=sense,
        reference_lower=lower,
        reference_upper=upper,
        trace=trace_text([(at, signed(incumbent), signed(bound)) for at, incumbent, bound in events]),
        **{"instance": "i", "solver": "s", "evidence": "proved", "fingerprint": "f"} | columns,
    )
    check = (
        None if value is None else PointCheck(signed(value), Violation(), cone or Violation(), Violation())
    )
    return judged(filled(run, check))


def tiny(path, cost=1.0, least=100, integer=True):
    """The minimum of cost·x with x ≥ least. With a negative cost, the maximum."""
    path.parent.mkdir(parents=True, exist_ok=True)
    head = [f"OBJSENSE;{'MIN' if cost > 0 else 'MAX'}", "VAR;1 1;F 1", *["INT;1;0"] * integer, "CON;1 1;L+ 1"]
    path.write_text(cbf(*head, f"OBJACOORD;1;0 {cost}", "ACOORD;1;0 0 1", f"BCOORD;1;0 {-least}"))
    return path


def saying(folder, name, answer, wait=0):
    """The profile of a program that gives this answer: a text, or a dict for JSON."""
    (folder / f"{name}.txt").write_text(answer if isinstance(answer, str) else json.dumps(answer))
    command = ["sh", "-c", f'sleep {wait}; cp "$0" "$1"', f"{name}.txt", "{answer}"]
    (folder / f"{name}.toml").write_text(f'name = "{name}"\ncommand = {json.dumps(command)}\n')
    return folder / f"{name}.toml"
