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
    captions = ("Date,Calls", "Date,Puts"), ("Strike,Puts", "Strike,Calls")
    with pytest.raises(InputError, match=r"the symbol is of a call .* but the row is of a put"):
        read("cboe.csv", *captions)
    quotes = read("cboe.csv", *captions, ("C0", "?0"), ("P0", "C0"), ("?0", "P0")).quotes
    assert quotes[1] == Quote("put", 700, 88, 294.02, 306.02) and quotes[2].type == "call"


def test_a_symbol_that_extends_the_others_gets_a_warning(read):
    with pytest.warns(UserWarning, match="XYZ, XYZW are read as those of one index"):
        read("yahoo.csv", ("XYZ270319C", "XYZW270319C"))


def test_a_symbol_may_name_the_saturday_after_the_expiry(read):
    assert read("cboe.csv", ("XYZ270319", "XYZ270320")).quotes == EIGHT


MINE = """[[case]]
name = "mine"
quotes = "q.csv"
quote_date = 2026-12-21
spot = 1000.0
drift = 0.0002
volatility = 0.012
days = [0, 88]
branching = [14]
sharpe = 1.0
type = "put"
strike = 1020
maturity = 88
"""
PLAIN = "type,strike,expiry,bid,ask"


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            "secid,date,symbol,exdate,cp_flag,strike_price,best_bid,best_offer|"
            "108105,20261221,SPX 270319C1000000,20270319,C,1000000,45.1,52.3|"
            "108105,20261221,SPX 270319C1050000,20270319,C,1050000,22.1,29.3",
            "q.csv is 1025000, which is 1025 times spot = 1000",
        ),
        (f"{PLAIN}|c,10,88,0.45,0.52", "0.01 times spot"),
        (
            f"symbol,{PLAIN}|SPY,call,1000,2027-03-19,45,52|QQQ,call,1050,2027-03-19,22,29",
            "different underlyings (QQQ, SPY)",
        ),
        (f"Underlying,{PLAIN}|^SPX,c,1000,88,45,52|^NDX,c,1050,88,22,29", "underlyings (NDX, SPX)"),
        ("contract,bid,ask|ABC270319C01000000,45,52|XYZ270319C01050000,22,29", "underlyings (ABC, XYZ)"),
        (
            f"contractSymbol,{PLAIN}|SPX270319C05900000,put,1000,2027-06-18,1,2",
            "row 2: the symbol is of a call with the strike 5900, but the row is of a put with the strike 1000",
        ),
        (
            f"contractSymbol,{PLAIN}|SPX270326P01000000,put,1000,2027-03-19,1,2",
            "row 2: the symbol expires on 2027-03-26, but the row on 2027-03-19",
        ),
    ],
)
def test_quotes_that_make_no_sense_together_are_refused(table, cause, cli, tmp_path):
    (tmp_path / "mine.toml").write_text(MINE)
    (tmp_path / "q.csv").write_text(table.replace("|", "\n"))
    assert cause in cli("list", "mine.toml", code=2)


@pytest.mark.filterwarnings("error")
def test_a_column_with_the_price_of_the_underlying_names_none(tmp_path):
    (tmp_path / "q.csv").write_text(f"underlying,{PLAIN}\n999.5,c,1000,88,45,52\n1000.5,c,1050,88,22,29")
    assert len(read_quotes([tmp_path / "q.csv"]).quotes) == 2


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
