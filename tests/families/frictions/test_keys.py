import pytest

from misocp_bench import load_suite
from tests.families.frictions.cases import MIXED_SUITE


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("lot = 0.25", "lot = 0", "lot = 0: input should be greater than 0"),
        ("lot = 0.25", "", "the key 'lot' is missing"),
        ("max_lots = 4", "max_lots = 0", "max_lots = 0: input should be greater than or equal to 1"),
        ("max_lots = 4", "max_lots = 2.5", "max_lots = 2.5: input should be a valid integer"),
        ("0.15", "-0.15", "fixed_cost = -0.15: input should be greater than or equal to 0"),
        ("impact = 0.01", "rights = 0", "rights = 0: input should be greater than or equal to 1"),
        ("impact = 0.01", "formulation = 'perspective'", "formulation 'perspective' needs an impact above 0"),
        ("impact = 0.01", "formulation = 'scaled'", "formulation = 'scaled' is not plain or perspective"),
        ("impact = 0.01", "problems = ['DL']", "the family frictions has no problem DL"),
        ("impact = 0.01", "quotes = 'sp500'", "the key 'quotes' belongs to the family frictionless"),
        ("impact = 0.01", "sweep.hedges = [[1]]", "the key 'hedges' belongs to the family frictionless"),
        ('name = "free"', 'name = "free"\nimpact = 0.01', "the key 'impact' belongs to the family frictions"),
        ('family = "frictions"', "", "the key 'lot' belongs to the family frictions"),
        ('"frictions"', '"friction"', "family = 'friction' is not one of frictionless, frictions"),
        ("impact = 0.01", "sharpe = 1e-7", "sharpe = 1e-07 leaves the shortest stage under"),
        ("impact = 0.01", "branching = [300, 300]\nmax_lots = 500", "180,782,602 states, over the limit"),
        ("impact = 0.01", "branching = [30, 2]\nmax_lots = 9000", "moves between states, over the limit"),
    ],
)
def test_bad_keys_are_named_with_the_cause(old, new, message, cli, tmp_path):
    (tmp_path / "bad.toml").write_text(MIXED_SUITE.replace(old, new))
    assert message in cli("generate", "bad.toml", "-o", "out", code=2)
    assert not (tmp_path / "out").exists()


def test_without_days_the_stages_are_equal(tmp_path):
    text = MIXED_SUITE.replace("days = [0, 180, 360]", 'family = "frictions"')
    (tmp_path / "s.toml").write_text(text + "sweep.branching = [[2], [2, 2, 2]]")
    assert [
        (i.case.days, i.dial, i.dial_value) for i in load_suite(tmp_path / "s.toml").select("impact*")
    ] == [
        ((0, 360), "nodes", 3),
        ((0, 120, 240, 360), "nodes", 15),
    ]


WITHOUT_DAYS = """[[case]]
name = "m"
family = "frictions"
spot = 100.0
drift = 0.0003
volatility = 0.0132
sharpe = 1.0
type = "put"
strike = 100
lot = 0.1
max_lots = 10
"""


@pytest.mark.parametrize(
    ("maturity", "branching", "cause"),
    [
        ("360", str([1] * 31), "branching = [1, 1"),
        ("360", "3", "branching = 3: "),
        ("360", "[]", "branching = []: "),
        ("360", None, "the key 'branching' is missing"),
        ("2027-06-19", "[2, 2]", "maturity = 2027-06-19: "),
        ("-5", "[2, 2]", "maturity = -5: "),
        ("1", "[2, 2]", "maturity = 1 is too short"),
        ("360.5", "[2, 2]", "maturity = 360.5: "),
        ("nan", "[2, 2]", "maturity = nan: "),
        ("1e30", "[2, 2]", "maturity = 1e+30: "),
        ('"360"', "[2, 2]", "maturity = '360': "),
        (None, "[2, 2]", "the key 'maturity' is missing"),
    ],
)
def test_without_days_a_fault_names_the_key_that_was_written(maturity, branching, cause, cli, tmp_path):
    keys = {"maturity": maturity, "branching": branching}
    lines = "".join(f"{key} = {value}\n" for key, value in keys.items() if value)
    (tmp_path / "s.toml").write_text(WITHOUT_DAYS + lines)
    output = cli("list", "s.toml", code=2)
    assert cause in output and "days" not in output
