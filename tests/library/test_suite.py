import pytest

from misocp_bench import built_in_suites, load_suite
from misocp_bench.families.frictionless.keys import FrictionlessKeys
from misocp_bench.library.catalogue import prove_instances, read_catalogue
from misocp_bench.support.errors import InputError
from tests.families.frictions.cases import MIXED_SUITE
from tests.support import SUITE, near


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("volatility", "volatilty", "unknown key 'volatilty'; did you mean 'volatility'"),
        ("0.0132", "-0.0132", "volatility = -0.0132"),
        ("0.0132", "nan", "volatility = nan"),
        ("maturity = 360", "maturity = 200", "maturity = 200 is not a trading day"),
        ("[3, 3]", "[3, 3, 3]", "branching has 3 entries"),
        ("[3, 3]", "[3000, 3000]", "9,003,001 nodes"),
        ('name = "put"', 'name = "../put"', "name = '../put'"),
        ('name = "put"', 'name = "a\\nVER"', "name = "),
        ('"DL"', '"D"', "unknown problem 'D'"),
        ("sharpe = 1.0", "", "either sharpe or sharpe_over_critical"),
        ("problems", "version = 2\nproblems", "format version 2"),
        ("problems", "version = '1'\nproblems", "without quotes"),
        ("spot = 100.0", "spot 100", "line 5"),
        ("strike = 105", "strike = 105\nquotes = 'none.csv'", "none.csv"),
        ("strike = 105", "strike = 105\nsweep.rate = [0.0, 0.0]", "used twice"),
    ],
)
def test_a_bad_suite_exits_2_and_writes_nothing(old, new, message, cli, tmp_path):
    (tmp_path / "bad.toml").write_text(SUITE.replace(old, new))
    assert message in cli("generate", "bad.toml", "-o", "out", code=2)
    assert not (tmp_path / "out").exists()


def test_a_guessed_encoding_gets_a_warning(tmp_path):
    (tmp_path / "s.toml").write_bytes(f'description = "é"{SUITE}'.encode("cp1252"))
    with pytest.warns(UserWarning, match="read as Windows-1252"):
        assert load_suite(tmp_path / "s.toml").description == "é"


def test_a_sweep_names_its_cases_and_its_dial(tmp_path):
    (tmp_path / "s.toml").write_text(
        SUITE + 'sweep.rate = [0, -0.05]\nsweep.formulation = ["paper", "scaled"]'
    )
    assert [(i.name, i.dial, i.dial_value) for i in load_suite(tmp_path / "s.toml").select("*_P*")] == [
        ("put-0_P", "rate", 0),
        ("put-0_P-scaled", "rate", 0),
        ("put-m0.05_P", "rate", -0.05),
        ("put-m0.05_P-scaled", "rate", -0.05),
    ]


def test_each_quoted_option_is_hedged_by_the_others():
    cases = [instance.case for instance in load_suite("paper").instances]
    assert [case.name for case in cases] == [f"sp500-{n:02}" for n in range(1, 49)]
    assert {len(case.quotes) for case in cases} == {47}


@pytest.mark.parametrize("suite", built_in_suites())
def test_the_catalogue_lists_every_instance_and_is_true_on_a_sample(suite):
    catalogue, instances = read_catalogue(), load_suite(suite).instances
    assert {catalogue[instance.fingerprint].evidence for instance in instances} == {"proved"}
    quick = [
        i
        for i in instances
        if catalogue[i.fingerprint].nodes < 6000 and catalogue[i.fingerprint].status != "open"
    ]
    for entry in prove_instances(quick[:: max(len(quick) // 4, 1)], budget=1).values():
        listed = catalogue[entry.fingerprint]
        assert (listed.name, listed.variables, listed.nonzeros) == (
            entry.name,
            entry.variables,
            entry.nonzeros,
        )
        assert entry.status in (listed.status, "open")
        assert listed.lower == entry.lower or entry.lower - 1e-6 <= listed.lower <= entry.upper + 1e-6
        assert listed.status != "optimal" or near(listed.lower, listed.upper, 1e-7)


def test_branching_has_ten_gaps_over_one_percent():
    catalogue = read_catalogue()
    listed = [catalogue[i.fingerprint] for i in load_suite("branching").instances]
    assert sum(row.status == "optimal" and row.integrality_gap > 0.01 for row in listed) >= 10


def names(tmp_path, text, *arguments, **choices):
    (tmp_path / "s.toml").write_text(text)
    return [instance.name for instance in load_suite(tmp_path / "s.toml").select(*arguments, **choices)]


@pytest.mark.parametrize(
    ("default", "expected"),
    [
        ("", ["free_P", "lots_PF", "impact_PF"]),
        ("formulation = 'scaled'", ["free_P-scaled", "lots_PF", "impact_PF"]),
        ("problems = ['DL', 'PF']", ["free_DL", "lots_PF", "impact_PF"]),
        ("sweep.rights = [1, 2]", ["free_P", "lots-1_PF", "lots-2_PF", "impact-1_PF", "impact-2_PF"]),
        ("sweep.formulation = ['paper', 'scaled']", ["free_P", "free_P-scaled", "lots_PF", "impact_PF"]),
    ],
)
def test_each_family_of_a_mixed_suite_takes_its_own_defaults(default, expected, tmp_path):
    assert names(tmp_path, MIXED_SUITE.replace("[defaults]", f"[defaults]\n{default}")) == expected


def test_a_suites_problem_needs_a_case_of_its_family(tmp_path):
    with pytest.raises(InputError, match='problems has PF, but no case has family = "frictions"'):
        names(tmp_path, SUITE.replace('"DL"', '"PF"'))


def test_a_choice_keeps_what_fits(tmp_path):
    assert names(tmp_path, MIXED_SUITE, problems=["pf"]) == ["lots_PF", "impact_PF"]
    assert names(tmp_path, MIXED_SUITE, formulations=["scaled", "perspective"]) == [
        "free_P-scaled",
        "impact_PF-perspective",
    ]


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        (
            {"only": "lots*", "formulations": ["perspective"]},
            "in 'lots', formulation 'perspective' needs an impact",
        ),
        ({"only": "free*", "problems": ["PF"]}, "the family frictionless has no problem PF"),
        ({"problems": ["DL"], "formulations": ["plain"]}, "'plain' is not paper or scaled"),
    ],
)
def test_a_choice_that_nothing_fits_says_why(choices, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        names(tmp_path, MIXED_SUITE, **choices)


def test_too_many_instances_are_refused_before_any_case_is_built(tmp_path, monkeypatch):
    monkeypatch.setattr(FrictionlessKeys, "cases", lambda *_: pytest.fail("a case was built"))
    monkeypatch.setattr("misocp_bench.library.suite.MAX_CASES", 9)
    with pytest.raises(InputError, match="more than 9 instances"):
        names(
            tmp_path,
            SUITE + "sweep.spot = [90, 100]\n[[include]]\nsuite = 'frictions'\nonly = ['lot-*', 'size*']",
        )
