"""After one change to a file or its certificate, the checker refuses, or what it prints is still true."""

import math
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from random import Random

import clarabel
import numpy as np
import pytest
from scipy import sparse

from misocp_bench import clarabel_form, load_suite, read_cbf, write_cbf
from misocp_bench.certificates.certificate import NotCertified, check_files, write_certificate
from misocp_bench.conic.program import Cones, selector
from misocp_bench.families.market.model import Option
from tests.support import proved, put

EARLY = put((3, 2), rate=0.1, sharpe=3.0, claim=Option("put", 100.0, 360))
SAMPLES = {
    "splits": (load_suite("branching").instances[0].case, "P", "scaled"),
    "paper": (EARLY, "P", "paper"),
    "linear": (EARLY, "NALHP", "paper"),
    "dual": (EARLY, "DU", "scaled"),
    "unbounded": (put((3,), sharpe=0.1), "P", "scaled"),
    "infeasible": (put((3,), sharpe=0.1), "DL", "paper"),
}
KINDS = ("F", "L+", "L-", "L=", "Q", "QR")


def with_rows(program, variables, cone, at):
    return replace(
        program,
        matrix=sparse.vstack([program.matrix, selector(variables, program.variable_count)], "csr"),
        offset=np.append(program.offset, -at),
        row_cones=program.row_cones + Cones(((cone, len(variables)),)),
    )


def relaxation(program):
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel_form(program).solver(settings).solve()
    x, sign = np.array(solution.x), 1 if program.sense == "min" else -1
    values = {"Solved": sign * program.value(x), "PrimalInfeasible": math.inf, "DualInfeasible": -math.inf}
    return values.get(str(solution.status), math.nan), x


def minimum(program, start):
    """Of the objective to minimise, by branch and bound from the integers of `start`; NaN if Clarabel fails."""
    whole, waiting = np.flatnonzero(program.integer), [program]
    best = relaxation(with_rows(program, whole, "L=", np.round(start[whole])))[0]
    for _ in range(40):
        if not waiting or not best > -math.inf:
            return best
        value, x = relaxation(part := waiting.pop())
        if value >= best - 1e-6:
            continue
        first = whole[abs(x - np.round(x))[whole] > 1e-6][:1]
        if math.isfinite(value) and len(first):
            waiting += [
                with_rows(part, first, "L-", np.floor(x[first])),
                with_rows(part, first, "L+", np.ceil(x[first])),
            ]
        else:
            best = value
    return math.nan


def substituted(pattern, change):
    def mutate(text, random):
        if not (matches := list(re.finditer(pattern, text, re.MULTILINE))):
            return text
        match = random.choice(matches)
        return text[: match.start()] + change(match[0], random) + text[match.end() :]

    return mutate


def another_mark(text, random):
    """One integer mark more or fewer."""
    listed = re.search(r"INT\n\d+\n([\d\n]+)", text)
    marks = set(listed[1].split() if listed else ()) ^ {str(random.randrange(8))}
    return text.replace(listed[0] if listed else "\0", "").replace(
        "CON\n", f"INT\n{len(marks)}\n" + "".join(f"{m}\n" for m in sorted(marks)) + "CON\n"
    )


FACTORS = (-1, 0, 2, Fraction(999, 1000), Fraction(1001, 1000))
OF_THE_FILE = (
    *[substituted(r"(?<= )-?\d+\.\S+$", lambda word, random: repr(float(word) * random.choice(FACTORS)))] * 3,
    substituted(r"^(MIN|MAX)$", lambda word, _: "MIN" if word == "MAX" else "MAX"),
    substituted(r"^(F|L.|QR?)(?= )", lambda _, random: random.choice(KINDS)),
    another_mark,
)
OF_THE_CERTIFICATE = (
    *[substituted(r"(?<=\d )[-\d/]+$", lambda word, random: str(Fraction(word) * random.choice(FACTORS)))]
    * 3,
    substituted(r"^(bound|empty) \d+\n([-\d/ ]+\n)*", lambda *_: ""),
    substituted(r"^split .*\n", lambda *_: ""),
    substituted(r"^split .*", lambda _, random: f"split {random.randrange(8)} {random.randint(-1, 1)}"),
    substituted(
        r"^(point|ray|bound|empty)", lambda _, random: random.choice(["point", "ray", "bound", "empty"])
    ),
)


def is_true(shown, sense, least):
    if shown.status in ("unbounded", "infeasible"):
        return least == (math.inf if shown.status == "infeasible" else -math.inf)
    return shown.lower - 1e-5 <= (least if sense == "min" else -least) <= shown.upper + 1e-5


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_mutant_is_refused_or_true(sample, tmp_path):
    _, problem, formulation = SAMPLES[sample]
    one, paths = proved(*SAMPLES[sample]), (tmp_path / "a.cbf", tmp_path / "a.cert")
    certificate = one.proof.certificate(problem, formulation, one.program)
    assert len(certificate.tree) > 1 or sample != "splits"
    write_cbf(one.program, paths[0])
    write_certificate(certificate, one.program, paths[1])
    texts, random, outcomes = [path.read_text() for path in paths], Random(sample), Counter()
    start = np.zeros(one.program.variable_count) if one.point() is None else one.point()
    unchanged = minimum(read_cbf(paths[0]), start)
    assert is_true(check_files(*paths), one.program.sense, unchanged)
    for _ in range(120):
        which = random.randrange(2)
        mutant = random.choice((OF_THE_FILE, OF_THE_CERTIFICATE)[which])(texts[which], random)
        if mutant == texts[which]:
            continue
        paths[which].write_text(mutant)
        paths[1 - which].write_text(texts[1 - which])
        try:
            shown = check_files(*paths)
        except NotCertified:
            outcomes["refused"] += 1
            continue
        program = read_cbf(paths[0])
        least = unchanged if which else minimum(program, start)
        outcomes["undecided" if math.isnan(least) else "true"] += 1
        assert math.isnan(least) or is_true(shown, program.sense, least), (shown, least, mutant)
    assert outcomes["refused"] > 30 and outcomes["true"] > 5 * outcomes["undecided"], outcomes
