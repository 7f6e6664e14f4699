import pytest

from misocp_bench import InputError
from misocp_bench.market.model import Quote
from misocp_bench.market.quotes import read_quotes

CLEAN = "option,type,strike,maturity,bid,ask\n1,call,1025,17,1.5,2.25\n2,put,900,37,10,11.5\n"
QUOTES = {1: Quote("call", 1025, 17, 1.5, 2.25), 2: Quote("put", 900, 37, 10, 11.5)}
SAVED = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": ("Cotações de março\r\n\r\n" + CLEAN.replace("\n", "\r\n")).encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "semicolons": CLEAN.replace(",", ";").replace(".", ",").replace("1025", "1.025").encode(),
    "capitals": CLEAN.upper().replace("CALL", "C").replace("PUT", " p ").encode(),
    "extra column": CLEAN.replace("\n", ",note\n").encode(),
    "blank rows": CLEAN.replace("\n", "\n,,,,,\n\n").encode(),
    "thousands": CLEAN.replace("1025", '"1,025.00"').encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them(way, tmp_path):
    (tmp_path / "q.csv").write_bytes(SAVED[way])
    assert read_quotes(tmp_path / "q.csv") == QUOTES


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("10,11.5", "12,11.5", "row 3: bid 12 is above ask"),
        ("put", "straddle", "row 3: type 'straddle'"),
        ("1.5,", "n/a,", "row 2: bid 'n/a' is not a number"),
        ("1.5,", "1,5,", "row 2: more cells"),
        (",17,", ",17.5,", "row 2: maturity '17.5' is not a whole"),
        ("2,put", "1,put", "row 3: option 1 is there twice"),
        (",ask", ",offer", "missing: ask"),
        (",11.5", "", "row 3: ask is empty"),
    ],
)
def test_faults_name_the_row_and_the_cause(old, new, message, tmp_path):
    (tmp_path / "q.csv").write_text(CLEAN.replace(old, new, 1))
    with pytest.raises(InputError, match=f"q.csv.*{message}"):
        read_quotes(tmp_path / "q.csv")
