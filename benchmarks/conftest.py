"""Collects each target's two measurements, and prints their ratio beside its goal."""

import pytest

FIGURES = pytest.StashKey[dict]()
GOALS = pytest.StashKey[list]()


def pytest_configure(config):
    config.stash[FIGURES], config.stash[GOALS] = {}, []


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
        if (entry := (name, over, under, least, most)) not in request.config.stash[GOALS]:
            request.config.stash[GOALS].append(entry)

    return state


def pytest_terminal_summary(terminalreporter, config):
    figures = config.stash[FIGURES] | {None: 1}
    terminalreporter.section("targets")
    for name, over, under, least, most in config.stash[GOALS]:
        if over in figures and under in figures:
            ratio, limit = figures[over] / figures[under], f"at least {least}" if least else f"at most {most}"
            verdict = "met" if least <= ratio <= most else "MISSED"
            terminalreporter.line(
                f"{name:62}{figures[over]:9.4g} /{figures[under]:9.4g} ={ratio:7.2f}  {limit}: {verdict}"
            )
