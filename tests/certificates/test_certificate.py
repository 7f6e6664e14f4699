"""A certificate as data: its versions, its two kinds of leaf, and the check that needs no files."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

from misocp_bench import InputError, read_cbf, write_cbf
from misocp_bench.certificates import check_certificate as checker
from misocp_bench.certificates.certificate import (
    Leaf,
    NotCertified,
    SparseLeaf,
    Split,
    _as_checker_reads,
    check_files,
    check_in_memory,
    read_certificate,
    why_checker_refuses,
    write_certificate,
)
from tests.certificates.test_check_certificate import EXAMPLE, PROOF
from tests.support import programs


@pytest.fixture
def example(tmp_path):
    (tmp_path / "a.cbf").write_text(EXAMPLE)
    (tmp_path / "a.cert").write_text(PROOF)
    program = read_cbf(tmp_path / "a.cbf")
    return read_certificate(tmp_path / "a.cert", program), program


def test_dense_and_sparse_leaves_give_the_same_file_of_version_1(example, tmp_path):
    dense, program = example
    assert [type(step) for step in dense.tree] == [Split, Leaf, Leaf]
    sparse = replace(dense, tree=(dense.tree[0], *(leaf.sparse(program) for leaf in dense.tree[1:])))
    assert sparse.tree[1] == SparseLeaf({0: 1, 1: Fraction(3, 5), 2: Fraction(-4, 5)}, {0: Fraction(21, 5)})
    for certificate in (dense, sparse, sparse.with_dense_leaves(program)):
        write_certificate(certificate, program, tmp_path / "again")
        assert (tmp_path / "again").read_text() == PROOF
        assert check_in_memory(certificate, program) == check_files(tmp_path / "a.cbf", tmp_path / "again")


def test_a_file_that_is_no_certificate_is_bad_input(example, tmp_path):
    for text in ("", PROOF.replace("end", ""), PROOF.replace("3 21/5", "4 21/5")):
        (tmp_path / "bad").write_text(text)
        with pytest.raises(InputError, match="not a certificate of this instance"):
            read_certificate(tmp_path / "bad", example[1])


def contents(problem):
    cones = vars(problem.variable_cones), vars(problem.row_cones)
    return problem.sign, cones, problem.integers, problem.objective, dict(problem.rows)


@settings(max_examples=25)
@given(programs())
def test_a_check_in_memory_is_of_the_very_problem_in_the_file(tmp_path_factory, program):
    path = tmp_path_factory.getbasetemp() / "in_memory.cbf"
    program = replace(program, offset=program.offset / 3)
    write_cbf(program, path)
    from_file = checker.Problem()
    with checker.Lines(str(path)) as lines:
        from_file.read(lines)
    assert contents(_as_checker_reads(program)) == contents(from_file)


def test_a_check_in_memory_refuses_what_a_file_could_not_hold(example):
    certificate, program = example
    program.offset[2] = np.inf
    with pytest.raises(NotCertified, match="not finite"):
        check_in_memory(certificate, program)


def test_the_checker_says_why_it_does_not_take_a_file(example, tmp_path):
    assert why_checker_refuses(tmp_path / "a.cbf") == ""
    (tmp_path / "b.cbf").write_bytes(b"# one\rtwo\n" + EXAMPLE.encode())
    assert "b.cbf, line 1: the line holds a control character" in why_checker_refuses(tmp_path / "b.cbf")
    assert "No such file" in why_checker_refuses(tmp_path / "none.cbf")
