"""PF's upper bound as lemmas: it meets the optimum, and no change to it makes the checker say something false."""

import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from misocp_bench import write_cbf
from misocp_bench.certificates.certificate import (
    NotCertified,
    SparseLeaf,
    check_files,
    check_in_memory,
    read_certificate,
    write_certificate,
)
from misocp_bench.families.frictions.assembly import assemble
from misocp_bench.families.frictions.lemmas import upper_bound_certificate
from misocp_bench.families.frictions.model import Frictions
from misocp_bench.families.frictions.random_cases import random_case
from misocp_bench.families.market.model import Option
from tests.certificates.test_mutations import FACTORS, substituted
from tests.families.frictions.cases import optimum, put
from tests.support import near, proved

BOTH_LIMITS = put((2, 1, 2), Frictions(0.5, 1, 0.05, 0.001, 0.02, 1, 2), claim=Option("put", 120.0, 360))
CASES = {
    "both limits": (BOTH_LIMITS, "plain"),
    "perspective": (BOTH_LIMITS, "perspective"),
    "no costs": (put((3, 2), Frictions(0.3, 2)), "plain"),
    "no trades": (put((2, 2), Frictions(0.3, 2, max_trades=0)), "plain"),
    "impact alone": (put((2, 2), Frictions(0.2, 4, impact=0.01)), "plain"),
    "perspective alone": (put((2, 2), Frictions(0.2, 4, impact=0.01)), "perspective"),
    "rights to spare": (put((2, 2), Frictions(0.3, 2, proportional_cost=0.002, rights=9)), "plain"),
    "one path of 30 stages": (put((1,) * 30, Frictions(0.3, 1, fixed_cost=0.1)), "plain"),
    "least sharpe": (put((3, 2), Frictions(0.3, 2), sharpe=2e-5), "plain"),
    "many branches": (put((120,), Frictions(0.3, 2), sharpe=3.0), "plain"),
    **{f"random {seed}": (random_case(np.random.default_rng(seed), "r", 7), "plain") for seed in range(4)},
}


def bound_of(case, formulation):
    program = assemble(case.model(), formulation)
    return upper_bound_certificate(case.model(), formulation, program), program


@pytest.mark.parametrize("name", CASES)
def test_the_bound_meets_the_optimum(name):
    case, formulation = CASES[name]
    lower, _ = optimum(case)
    shown = check_in_memory(*bound_of(case, formulation))
    assert shown.upper >= lower and near(shown.upper, lower, 1e-8)


def test_the_cheap_certificate_has_no_bound_and_a_relaxation_gets_none():
    one = proved(BOTH_LIMITS, "PF", "plain")
    cheap = one.proof.certificate("PF", "plain", one.program)
    assert (cheap.version, cheap.tree) == (1, ())
    assert one.proof.costly_bound("PF", "plain", one.program.relaxed()) is None


def test_lemmas_are_read_back_as_they_were_written(tmp_path):
    certificate, program = bound_of(BOTH_LIMITS, "plain")
    write_certificate(certificate, program, tmp_path / "first")
    write_certificate(read_certificate(tmp_path / "first", program), program, tmp_path / "second")
    assert (tmp_path / "first").read_text().startswith("certificate 2\nform")
    assert (tmp_path / "first").read_text() == (tmp_path / "second").read_text()


def with_lemma(certificate, number, **changes):
    lemmas = list(certificate.lemmas)
    lemmas[number] = replace(lemmas[number], **changes)
    return replace(certificate, lemmas=tuple(lemmas))


def outside_its_assumptions(certificate, program, random):
    """The last lemma assumes nothing, and takes the word of one that assumes something."""
    number = random.choice([n for n, lemma in enumerate(certificate.lemmas) if lemma.assumptions])
    tree = (SparseLeaf({}, lemmas={number: 1}),)
    last = len(certificate.lemmas) - 1
    return with_lemma(certificate, last, function=certificate.lemmas[number].function, tree=tree)


def before_it_is_proved(certificate, program, random):
    number = random.randrange(len(certificate.lemmas))
    itself_or_later = random.randrange(number, len(certificate.lemmas))
    function = certificate.lemmas[itself_or_later].function
    tree = (SparseLeaf({}, lemmas={itself_or_later: 1}),)
    return with_lemma(certificate, number, assumptions=(), function=function, tree=tree)


def with_form_changed(certificate, random, entries):
    forms = list(certificate.forms)
    number = random.randrange(len(forms))
    forms[number] = forms[number] | entries
    return replace(certificate, forms=tuple(forms))


def continuous_in_a_form(certificate, program, random):
    return with_form_changed(
        certificate, random, {random.choice(np.flatnonzero(~program.integer).tolist()): 1}
    )


def fraction_in_a_form(certificate, program, random):
    variable = random.choice(np.flatnonzero(program.integer).tolist())
    return with_form_changed(certificate, random, {variable: Fraction(1, random.randint(2, 9))})


def negative_multiplier(certificate, program, random):
    """A lemma's function is bounded from above, by minus that lemma."""
    number = random.randrange(len(certificate.lemmas) - 1)
    lemma = certificate.lemmas[number]
    function = {j: -a for j, a in lemma.function.items()}
    tree = (SparseLeaf({}, lemmas={number: -1}),)
    return with_lemma(certificate, number + 1, assumptions=lemma.assumptions, function=function, tree=tree)


@pytest.mark.parametrize(
    ("mutate", "cause"),
    [
        (outside_its_assumptions, "outside its assumptions"),
        (before_it_is_proved, "an index is not below"),
        (continuous_in_a_form, "a variable that is not integer"),
        (fraction_in_a_form, "not a fraction"),
        (negative_multiplier, "is negative"),
    ],
)
def test_a_broken_rule_is_refused_by_name(mutate, cause):
    certificate, program = bound_of(BOTH_LIMITS, "plain")
    for seed in range(4):
        with pytest.raises(NotCertified, match=cause):
            check_in_memory(mutate(certificate, program, Random(seed)), program)


def shifted(word, random):
    return str(int(word) + random.choice((-1, 1)))


CHANGES = (
    substituted(r"(?<=\d )[-\d/]+$", lambda word, random: str(Fraction(word) * random.choice(FACTORS))),
    substituted(r"^\d+(?= )", shifted),  # an index
    substituted(r"(?<=[=>] )-?\d+$", shifted),  # an assumption
    substituted(r" (<=|>) ", lambda word, _: " > " if word == " <= " else " <= "),
    substituted(
        r"^split \d+ -?\d+", lambda line, random: re.sub(r"-?\d+$", lambda k: shifted(k[0], random), line)
    ),
    substituted(r"^bound", lambda *_: "empty"),
)


def test_a_mutant_is_refused_or_true(tmp_path):
    certificate, program = bound_of(BOTH_LIMITS, "perspective")
    instance, path = tmp_path / "a.cbf", tmp_path / "a.cert"
    write_cbf(program, instance)
    write_certificate(certificate, program, path)
    text = path.read_text()
    lower, _ = optimum(BOTH_LIMITS)
    outcomes = Counter()
    for seed in range(60):
        path.write_text(CHANGES[seed % len(CHANGES)](text, Random(seed)))
        try:
            shown = check_files(instance, path)
        except NotCertified:
            outcomes["refused"] += 1
        else:
            assert shown.status == "bounds" and shown.upper >= lower, seed
    assert outcomes["refused"] > 40
