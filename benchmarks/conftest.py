"""Collects the measurements. At the end it prints the figures, and each target's ratio beside its goal."""

import pytest

FIGURES = pytest.StashKey[dict]()
GOALS = pytest.StashKey[list]()
SHOWN = pytest.StashKey[dict]()


def pytest_configure(config):
    config.stash[FIGURES] = {}
    config.stash[GOALS] = []
    config.stash[SHOWN] = {}


@pytest.fixture
def figures(request):
    """Measurements by name."""
    return request.config.stash[FIGURES]


@pytest.fixture
def measure(benchmark, figures):
    """Times a function, keeps its best round under `work, who`, and returns its result."""

    def run(work, who, function, rounds=7):
        benchmark.group, benchmark.name = work, who
        result = benchmark.pedantic(function, rounds=rounds, warmup_rounds=int(rounds > 2))
        figures[work, who] = benchmark.stats.stats.min
        return result

    return run


@pytest.fixture
def goal(request):
    """States that the figure `over`, divided by the figure `under`, should be within limits."""

    def state(name, over, under, least=0, most=float("inf")):
        entry = (name, over, under, least, most)
        if entry not in request.config.stash[GOALS]:
            request.config.stash[GOALS].append(entry)

    return state


@pytest.fixture
def show(request):
    """Prints a figure that has no goal, such as a rate in MB/s."""
    return request.config.stash[SHOWN].__setitem__


def pytest_terminal_summary(terminalreporter, config):
    if config.stash[SHOWN]:
        terminalreporter.section("figures")
    for name, value in config.stash[SHOWN].items():
        terminalreporter.line(f"{name:62}{value:9.4g}")
    terminalreporter.section("targets")
    figures = config.stash[FIGURES] | {None: 1}
    for name, over, under, least, most in config.stash[GOALS]:
        if over in figures and under in figures:
            ratio = figures[over] / figures[under]
            limit = f"at least {least}" if least else f"at most {most}"
            verdict = "met" if least <= ratio <= most else "MISSED"
            terminalreporter.line(
                f"{name:62}{figures[over]:9.4g} /{figures[under]:9.4g} ={ratio:7.2f}  {limit}: {verdict}"
            )
