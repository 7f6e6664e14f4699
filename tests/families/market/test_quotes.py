import contextlib
import random
import re
from datetime import date
from pathlib import Path

import pytest

from misocp_bench import InputError
from misocp_bench.families.market.model import Quote
from misocp_bench.families.market.quotes import read_quotes

CHAINS, TODAY = Path(__file__).with_name("chains"), date(2026, 12, 21)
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
    "rival headings": CLEAN.replace("\n", ",x\n").replace("ask,x", "ask,expiry").encode(),
    "thousands": CLEAN.replace("1025", '"1,025.00"').encode(),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them(way, tmp_path):
    (tmp_path / "q.csv").write_bytes(SAVED[way])
    assert read_quotes([tmp_path / "q.csv"]).quotes == QUOTES


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",900,", ",0,", "row 3: strike must be above 0"),
        (",10,", ",-10,", "row 3: bid '-10' must be finite and not negative"),
        ("put", "straddle", "row 3: type 'straddle'"),
        ("1.5,", "n/a,", "row 2: bid 'n/a' is not a number"),
        ("1.5,", "1,5,", "row 2: more cells"),
        (",17,", ",17.5,", "row 2: maturity '17.5' is not a whole"),
        ("2,put", "1,put", "row 3: option 1 is there twice"),
        (",ask", ",last", "missing: ask"),
        (",ask", ",ask,bid", "row 1: the column bid is there twice"),
        (",17,", ",2027-03-19,", "row 2: .*needs the key quote_date"),
    ],
)
def test_faults_name_the_row_and_the_cause(old, new, message, tmp_path):
    (tmp_path / "q.csv").write_text(CLEAN.replace(old, new, 1))
    with pytest.raises(InputError, match=f"q.csv.*{message}"):
        read_quotes([tmp_path / "q.csv"])


EIGHT = read_quotes([CHAINS / "clean.csv"]).quotes
LAYOUTS = ["clean.csv", "cboe.csv", "yahoo.csv", "yahoo-pasted.txt", "yfinance-calls.csv"]


@pytest.fixture
def read(tmp_path):
    def read(name, *changes, more=""):
        text = (CHAINS / name).read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / name).write_text(text + more)
        return read_quotes([tmp_path / name], TODAY)

    return read


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("names", "order"),
    [
        (["cboe.csv"], "12345678"),
        (["yahoo.csv"], "13572468"),
        (["yahoo-pasted.txt"], "13572468"),
        (["yfinance-calls.csv", "yfinance-puts.csv"], "13572468"),
    ],
)
def test_chains_as_they_are_downloaded(names, order):
    quotes = read_quotes([CHAINS / name for name in names], TODAY).quotes
    assert quotes == {number: EIGHT[int(k)] for number, k in enumerate(order, 1)}
    with pytest.raises(InputError, match="2027-03-19, so the case needs the key quote_date"):
        read_quotes([CHAINS / name for name in names])


@pytest.mark.parametrize("absent", ["", "-", "--", "—", "$ -"])
def test_an_absent_bid_is_zero(absent, read):
    assert read("clean.csv", ("0.00", absent)).quotes == EIGHT


@pytest.mark.parametrize(
    "form",
    ["%Y-%m-%d", "%Y/%m/%d 16:00", "%Y%m%d", "%m/%d/%Y", "%d/%m/%y", "%d.%m.%Y", "%d-%b-%y", '"%B %d, %Y"'],
)
def test_expiries_as_dates(form, read):
    changes = [(",88,", f",{date(2027, 3, 19):{form}},"), (",179,", f",{date(2027, 6, 18):{form}},")]
    assert read("clean.csv", *changes).quotes == EIGHT


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("9,call,1100,88,13.40,12.90", "bid above ask"),
        ("9,call,1000,0,1.10,1.60", "expired"),
        ("9,call,1000,-3,1.10,1.60", "expired"),
        ("9,call,1000,2026-12-18,1.10,1.60", "expired"),
        ("9,call,1100,88,12.90,-", "no ask"),
        ("9,call,1100,88,12.90", "no ask"),
        ("9,call,1100,88,0.00,0.00", "no ask"),
        ("Prices are delayed", "not a quote"),
    ],
)
def test_an_unusable_row_is_left_out_with_its_line(row, cause, read):
    with pytest.warns(UserWarning, match=rf"clean.csv: left out line 10 \({cause}\)"):
        assert read("clean.csv", more=row).quotes == EIGHT


def test_rows_keep_their_numbers_when_one_is_left_out(read):
    with pytest.warns(UserWarning, match=r"line 5 \(no ask\)"):
        chain = read("cboe.csv", ("0,0.17", "0,0"))
    assert chain.quotes == {number: quote for number, quote in EIGHT.items() if number != 2}


def test_expiries_as_a_spreadsheet_counts_them(read):
    assert read("clean.csv", (",88,", ",46465,"), (",179,", ",46556,")).quotes == EIGHT


def test_a_caption_may_have_a_note(read):
    assert read("yahoo.csv", ("Puts,,", "Puts,delayed,")) == read("yahoo.csv")


def test_puts_may_stand_on_the_left(read):
    quotes = read("cboe.csv", ("Date,Calls", "Date,Puts"), ("Strike,Puts", "Strike,Calls")).quotes
    assert quotes[1] == Quote("put", 700, 88, 294.02, 306.02) and quotes[2].type == "call"


def test_symbols_of_two_indices_get_a_warning(read):
    with pytest.warns(UserWarning, match="start with .'ABC', 'XYZ'"):
        read("yahoo.csv", ("XYZ270319C", "ABC270319C"))


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("clean.csv", [(",88,", ",3/4/2027,"), (",179,", ",6/7/2027,")], "row 2: .* can be read two ways"),
        ("clean.csv", [(",88,", ",3/19/2027,"), (",179,", ",18/6/2027,")], "can be read two ways"),
        ("clean.csv", [(",88,", ",2027-02-30,")], "row 2: '2027-02-30' holds no real date"),
        ("clean.csv", [(",88,", ",0,"), (",179,", ",0,")], r"no quote can be used: lines 2, 3, .* \(expired"),
        ("yahoo.csv", [("AM,700.00", "AM,750.00")], "row 3: the symbol is of a call with the strike 700"),
        ("yahoo.csv", [("XYZ270319C00700000", "XYZ")], "row 3: 'xyz' is no contract symbol"),
        ("cboe.csv", [(",Puts,", ",More,")], "the column bid is there twice"),
    ],
)
def test_what_is_in_doubt_is_refused(name, changes, message, read):
    with pytest.raises(InputError, match=message):
        read(name, *changes)


def test_the_limit_counts_all_files(tmp_path):
    (tmp_path / "q.csv").write_text("type,strike,maturity,bid,ask\n" + "c,1,1,1,2\n" * 501)
    with pytest.raises(InputError, match="1,002 quotes with the files before it, over the limit of 1,000"):
        read_quotes([tmp_path / "q.csv"] * 2)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", LAYOUTS)
def test_fuzzed_chains_give_quotes_or_a_clear_error(name, tmp_path):
    dice, readable = random.Random(name), 0
    odd = [
        "",
        "\n",
        ",",
        '"',
        "\0",
        "-",
        "nan",
        "1e999",
        "²",
        "0/0/00",
        "0000-01-01",
        "bid",
        "calls",
        "strike",
    ]
    for _ in range(100):
        pieces = re.split(r"([,\t\n])", (CHAINS / name).read_text())
        for _ in range(dice.randint(1, 3)):
            pieces[dice.randrange(len(pieces))] = dice.choice([*odd, dice.choice(pieces)])
        (tmp_path / name).write_text("".join(pieces))
        with contextlib.suppress(InputError):
            quotes = read_quotes([tmp_path / name], TODAY).quotes.values()
            assert all(0 <= q.bid <= q.ask and min(q.ask, q.strike, q.maturity) > 0 for q in quotes)
            readable += 1
    assert 0 < readable < 100
