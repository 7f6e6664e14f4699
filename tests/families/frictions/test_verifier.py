import io
import json
import zipfile
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from misocp_bench.conic.duality import box
from misocp_bench.families.family import InvalidProof
from misocp_bench.families.frictions import worth
from misocp_bench.families.frictions.conclusions import CheckedProof
from misocp_bench.families.frictions.family import FAMILY
from misocp_bench.families.frictions.model import FORMULATIONS
from misocp_bench.families.frictions.verifier import verify_optimum, verify_relaxation
from misocp_bench.support.errors import InputError
from tests.families.frictions.cases import EVERY_FRICTION, put

CASE = put((2, 2, 2))


@pytest.fixture(scope="module")
def proof():
    return FAMILY.prove(CASE, "PF", 0)


def overlap(one, other):
    return one[0] <= other[1] and other[0] <= one[1]


def changed(values, index, value):
    return np.where(np.arange(len(values)) == index, value, values)


def test_a_plan_with_one_number_changed_is_refused_or_still_encloses_the_optimum(proof):
    refused = weaker = 0
    for part, values in vars(proof.contents.plan).items():
        for index, step in ((i, step) for i in range(len(values)) for step in (1, -1, 0.5)):
            plan = replace(proof.contents.plan, **{part: changed(values, index, values[index] + step)})
            try:
                lower, upper = verify_optimum(replace(proof.contents, plan=plan))
            except InvalidProof:
                refused += 1
            else:
                assert lower <= proof.optimum[1] == upper
                weaker += lower < proof.optimum[0]
    assert refused > 20 and weaker > 20


@pytest.mark.parametrize(
    ("part", "value", "cause"),
    [
        ("exercise", 1.0, "more than its rights"),
        ("exercise", 0.5, "not a multiple of 1"),
        ("exercise", -1.0, "outside 0 to 1"),
        ("trading", 1.0, "more than max_trades"),
        ("trading", 0.0, "trades without paying"),
        ("lots", 4.0, "more than max_lots"),
        ("level", 1e6, "level is out of bounds"),
        ("level", np.nan, "not finite"),
        ("level", None, "does not fit the tree"),
    ],
)
def test_a_bad_plan_is_refused_with_its_cause(proof, part, value, cause):
    values = getattr(proof.contents.plan, part)
    plan = replace(
        proof.contents.plan, **{part: values[1:] if value is None else np.full_like(values, value)}
    )
    with pytest.raises(InvalidProof, match=cause):
        verify_optimum(replace(proof.contents, plan=plan))


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_any_multipliers_give_a_true_bound(proof, formulation):
    found, true = proof.contents.relaxations[formulation], verify_relaxation(proof.contents, formulation)
    random = np.random.default_rng(0)
    program = proof.program("PF", formulation)
    heads = np.flatnonzero(program.variable_cones.heads())
    for index in [*heads[::3], *random.choice(len(found.multipliers), 12)]:
        wrong = replace(found, multipliers=changed(found.multipliers, index, found.multipliers[index] - 0.5))
        assert overlap(
            verify_relaxation(replace(proof.contents, relaxations={formulation: wrong}), formulation), true
        )


def test_the_upper_bound_does_not_rest_on_the_guess(proof, monkeypatch):
    def all_on_the_poorest(wealth, weight, limit):
        poorest = np.arange(len(weight)) == wealth.argmin(axis=1)[:, None]
        return worth.Guess(wealth.min(axis=1), poorest / weight)

    true = proof.optimum
    monkeypatch.setattr(worth, "guess", all_on_the_poorest)
    assert verify_optimum(proof.contents)[1] >= true[0]


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("relaxed", [False, True])
def test_the_point_is_feasible_in_rationals_on_the_files_numbers(proof, formulation, relaxed):
    program, shown = proof.program("PF", formulation), proof.conclusion("PF", formulation)
    program = program.relaxed() if relaxed else program
    x = np.array(list(map(Fraction, proof.points("PF", formulation, program).best)))
    matrix, offset = (np.vectorize(Fraction, [object])(v) for v in (program.matrix.toarray(), program.offset))
    for variable, row in zip(program.variable_blocks["worth"], program.row_blocks["worth"], strict=True):
        x[variable] -= matrix[row] @ x + offset[row]
    rows, kinds, bounds = matrix @ x + offset, program.row_cones, box(program)
    assert all(rows[kinds.entries_in("L+", "L=")] >= 0) and all(rows[kinds.entries_in("L-", "L=")] <= 0)
    assert np.isfinite([bounds.low, bounds.high]).all() and all((bounds.low <= x) & (x <= bounds.high))
    for kind, start, stop in program.variable_cones.quadratic():
        head, *tail = x[start:stop]
        assert (head * head if kind == "Q" else 2 * head * tail.pop(0)) >= sum(t * t for t in tail)
    lower, upper = shown.relaxation if relaxed else shown.optimum
    assert lower <= x[0] <= upper


def rewritten(proof, path, change):
    with zipfile.ZipFile(io.BytesIO(proof.to_bytes())) as old, zipfile.ZipFile(path, "w") as new:
        members = {name: old.read(name) for name in old.namelist()}
        members["proof.json"] = json.loads(members["proof.json"])
        change(members["proof.json"], members)
        for name, content in members.items():
            new.writestr(name, json.dumps(content) if name == "proof.json" else content)
    return path


def test_a_proof_comes_back_from_its_file_and_tolerates_other_members(proof, tmp_path):
    read = FAMILY.read_proof(rewritten(proof, tmp_path / "p.zip", lambda _, files: files.update(more=b"")))
    assert read.to_bytes() == proof.to_bytes() == FAMILY.prove(CASE, "PF", 0).to_bytes()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda p, _: p["tree"]["branch_probability"][0].__setitem__(0, 0.6), "sum of 1"),
        (lambda p, _: p["tree"]["growth"][0].__setitem__(0, -1), "prices are not all positive"),
        (lambda p, _: p["limits"].__setitem__(0, 1.01), "do not follow from its Sharpe limit"),
        (lambda p, _: p.update(sharpe=None), "has a Sharpe limit"),
        (lambda p, _: p["frictions"].update(fixed_cost=-1), "fixed_cost: Input should be greater"),
        (lambda p, _: p["frictions"].update(lot=float("nan")), "lot: Input should be"),
        (lambda p, _: p["frictions"].update(max_lots=10_000), "moves between states, over the limit"),
        (lambda p, _: p.update(format_version=2), "format version 2"),
        (lambda _, files: files.pop("integer.lots.npy"), "integer.lots.npy"),
        (lambda _, files: files.update({"integer.lots.npy": bytes(10**5)}), "unpacks to more than"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(proof, tmp_path, change, cause):
    with pytest.raises(InputError, match=cause):
        FAMILY.read_proof(rewritten(proof, tmp_path / "p.zip", change))


def test_a_proof_is_of_its_own_case_alone(proof):
    assert proof.is_of(replace(CASE, name="renamed"), "PF")
    others = [
        replace(CASE, frictions=replace(EVERY_FRICTION, **{k: v + 1}))
        for k, v in vars(EVERY_FRICTION).items()
    ]
    numbers = ("spot", "drift", "volatility", "rate", "sharpe")
    others += [replace(CASE, **{key: getattr(CASE, key) * 1.000001}) for key in numbers]
    others += [put((2, 2, 3)), replace(CASE, claim=replace(CASE.claim, type="call"))]
    assert not any(proof.is_of(other, "PF") for other in others)


def test_a_proof_without_impact_shows_nothing_of_the_perspective_formulation(proof):
    model = replace(proof.contents.model, frictions=replace(EVERY_FRICTION, impact=0.0))
    with pytest.raises(InvalidProof, match="needs an impact"):
        CheckedProof(replace(proof.contents, model=model)).conclusion("PF", "perspective")
