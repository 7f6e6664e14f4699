import gzip
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from misocp_bench import InputError, read_cbf, write_cbf
from misocp_bench.formats import lines as cbf_lines
from tests.support import cbf, programs, proved, put

HEAD = ("OBJSENSE;MIN", "VAR;2 1;L+ 2", "CON;1 1;L= 1")
GOOD = cbf(*HEAD, "OBJACOORD;1;0 1.5", "ACOORD;2;0 0 1;0 1 -2e-3", "BCOORD;1;0 -4")
FAULTS = {
    "data before structure": (
        cbf(*HEAD[:2], "OBJACOORD;1;0 1", HEAD[2]),
        "line 15: CON comes after OBJACOORD",
    ),
    "repeated coordinate": (cbf(*HEAD, "ACOORD;2;0 1 1;0 1 2"), "line 18: ACOORD repeats"),
    "index out of range": (
        cbf(*HEAD, "ACOORD;1;0 2 1"),
        "line 17: ACOORD has the index 2, but VAR runs from 0 to 1",
    ),
    "negative index": (cbf(*HEAD, "BCOORD;1;-1 1"), "line 17: BCOORD has the index -1"),
    "not a number": (cbf(*HEAD, "BCOORD;1;0 nan"), "line 17: BCOORD expects a finite number"),
    "short list": (cbf(*HEAD, "ACOORD;2;0 1 1.0000"), "the file ends inside ACOORD"),
    "long list": (
        cbf(*HEAD, "ACOORD;1;0 0 1;0 1 1"),
        "line 18: expected a keyword.*more lines than it announces",
    ),
    "sizes disagree": (cbf(HEAD[0], "VAR;3 1;F 2"), "line 8: VAR announces 3 entries, but its cones hold 2"),
    "section twice": (cbf(*HEAD, HEAD[0]), "OBJSENSE is there twice"),
    "exponential cone": (cbf(HEAD[0], "VAR;3 1;EXP 3"), "line 9: the cone 'EXP' is not supported"),
    "cone too small": (cbf(HEAD[0], "VAR;3 2;F 2;QR 1"), "line 10: a cone QR cannot have size 1"),
    "semidefinite cone": (cbf(HEAD[0], "PSDVAR;1;3"), "line 7: PSDVAR is not supported"),
    "huge header": (cbf(HEAD[0], "VAR;900000000000 1;F 900000000000"), "over the limit"),
    "huge list": (cbf(*HEAD, "ACOORD;900000000000"), "cannot hold"),
    "MPS": ("NAME a\nROWS\n", "line 1: a CBF file starts with VER.*needs the ending .mps"),
    "empty": ("", "no VER"),
}


@given(program=programs(), value=st.floats(allow_nan=False, allow_infinity=False), packed=st.booleans())
def test_round_trip_keeps_every_bit(program, value, packed, tmp_path):
    path = tmp_path / ("a.cbf.gz" if packed else "a.cbf")
    program = replace(
        program, objective=np.append(program.objective[1:] / 3, value), matrix=program.matrix / 7
    )
    write_cbf(program, path)
    back, flat = read_cbf(path), program.with_bounds_as_rows()
    assert (back.matrix != flat.matrix).nnz == 0
    for name in ("objective", "offset", "integer", "sense", "constant"):
        assert np.array_equal(getattr(back, name), getattr(flat, name))
    assert (back.variable_cones, back.row_cones) == (flat.variable_cones, flat.row_cones)


@pytest.mark.parametrize("fault", FAULTS)
def test_faults_name_the_line(fault, tmp_path):
    (tmp_path / "a.cbf").write_text(FAULTS[fault][0])
    with pytest.raises(InputError, match=f"a.cbf.*{FAULTS[fault][1]}"):
        read_cbf(tmp_path / "a.cbf")


def test_comments_line_ends_and_change(tmp_path):
    text = "# é\n" + GOOD.replace("VER\n1", "VER\n3") + "\nCHANGE\n\nBCOORD\n1\n0 9\n"
    (tmp_path / "a.cbf").write_bytes(text.replace("\n", "\r\n").encode())
    with pytest.warns(UserWarning, match="stopped at CHANGE"):
        assert read_cbf(tmp_path / "a.cbf").offset.tolist() == [-4]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", " \n\t"])
def test_as_editors_save_it(encoding, line_end, tmp_path):
    (tmp_path / "a.cbf").write_text(GOOD)
    (tmp_path / "b.cbf").write_bytes(
        f"# é\n{GOOD}".replace(" ", "\t").replace("\n", line_end).encode(encoding)
    )
    assert read_cbf(tmp_path / "b.cbf").digest() == read_cbf(tmp_path / "a.cbf").digest()


def test_a_comment_cannot_break_the_header(tmp_path):
    write_cbf(program := proved(put()).program, tmp_path / "a.cbf", ["x\nVER\n9", "é" * 900])
    assert read_cbf(tmp_path / "a.cbf").digest() == program.digest()
    assert max(map(len, (tmp_path / "a.cbf").read_bytes().splitlines())) <= 509


@pytest.mark.parametrize("members", [1, 40])
def test_a_gzip_that_unpacks_past_the_limit_is_refused(members, tmp_path, monkeypatch):
    monkeypatch.setenv("MISOCP_BENCH_MAX_FILE_GB", "0.001")
    (tmp_path / "a.cbf.gz").write_bytes(gzip.compress(b"\n" * (4_000_000 // members)) * members)
    with pytest.raises(InputError, match="more than the limit"):
        read_cbf(tmp_path / "a.cbf.gz")


@settings(max_examples=600)
@given(
    edits=st.lists(
        st.tuples(
            st.integers(0, len(GOOD)),
            st.integers(0, 3),
            st.sampled_from([*'019-+.e \t\n\r#,_"\0é', "", "nan", "inf", "1e999", "Q", "4294967296", "0x1"]),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_fuzz_bulk_and_line_by_line_reading_agree_or_refuse(edits, tmp_path, monkeypatch):
    text = GOOD
    for position, length, insert in edits:
        text = text[:position] + insert + text[position + length :]
    (tmp_path / "a.cbf").write_bytes(text.encode())
    results = []
    for bulk_from in (1, 10**9):
        monkeypatch.setattr(cbf_lines, "_MIN_BULK_LINES", bulk_from)
        try:
            results.append(read_cbf(tmp_path / "a.cbf").digest())
        except InputError as error:
            assert re.search(r"a\.cbf, line \d+: \w+", str(error))
            results.append(str(error))
    assert results[0] == results[1]


@pytest.mark.parametrize("ending", ["", "\n", "\nBCOORD\n1\n0 1\n"])
@pytest.mark.parametrize("order", ["by rows", "columns falling", "shuffled"])
def test_a_long_list_is_read_in_pieces_in_any_order(order, ending, tmp_path, monkeypatch):
    monkeypatch.setattr("misocp_bench.formats.lines._PIECE_BYTES", 3000)
    dense = np.random.default_rng(0).integers(0, 9, (40, 40)) / 4
    dense[[0, 7, 39]] = 0
    entries = [f"{i} {j} {dense[i, j]}" for i in range(40) if i not in (0, 7, 39) for j in range(40)]
    if order == "columns falling":
        entries.sort(key=lambda entry: (int(entry.split()[0]), -int(entry.split()[1])))
    elif order == "shuffled":
        np.random.default_rng(0).shuffle(entries)

    def read():
        head = "VER\n1\nOBJSENSE\nMIN\nVAR\n40 1\nF 40\nCON\n40 1\nL= 40\nACOORD\n1480\n"
        (tmp_path / "a.cbf").write_text(head + "\n".join(entries) + ending)
        return read_cbf(tmp_path / "a.cbf").matrix

    matrix = read()
    assert np.array_equal(matrix.toarray(), dense) and matrix.has_canonical_format and matrix.data.all()
    entries[1410] = entries[1409]
    with pytest.raises(InputError, match="line 1423: ACOORD repeats"):
        read()
    entries[1410] = "1 1 x"
    with pytest.raises(InputError, match="line 1423: ACOORD expects a finite number"):
        read()
