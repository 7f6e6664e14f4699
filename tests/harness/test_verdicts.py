"""Real little programs, each with one fault."""

import contextlib
import json
import os

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import misocp_bench
from misocp_bench import InputError
from misocp_bench.harness.answer_reading import read_answer
from tests.support import outside_solver, proved, put

HANG = "signal.signal(signal.SIGTERM, signal.SIG_IGN); time.sleep(600)"
PROGRAMS = {
    "right": ("say()", "optimal", "solved", "is proved to be 9.10929"),
    "zeros": ("say(x=[0] * 68)", "optimal", "wrong", "its point gives 0"),
    "early": ("say(x=[0] * 68, objective=0, bound=0)", "optimal", "wrong", "says optimal at 0"),
    "violates": ("best['x'][0] += 0.001; say()", "optimal", "wrong", "row 0 is violated by 0.001"),
    "excuses_itself": (
        "best['x'][0] += 0.001; say(own_residual=1)",
        "optimal",
        "wrong",
        "own_residual = 1 is not believed",
    ),
    "cuts_off": (
        "say(status='time_limit', x=None, objective=None, bound=9)",
        "time_limit",
        "wrong",
        "bound 9 cuts",
    ),
    "infeasible": ("say(status='infeasible')", "infeasible", "wrong", "says infeasible"),
    "nan_point": ("say(x=[float('nan')] * 68)", "optimal", "wrong", "not finite"),
    "nan_value": ("say(objective=float('nan'))", "optimal", "wrong", "the objective is nan"),
    "no_point": ("say(x=None)", "optimal", "unverified", "no point"),
    "honest": (
        "say(status='time_limit', x=[0] * 68, objective=0, bound=12)",
        "time_limit",
        "limit",
        "time limit",
    ),
    "empty_handed": (
        "say(status='time_limit', x=None, objective=-1e20, bound=1e20)",
        "time_limit",
        "limit",
        "time",
    ),
    "short_point": ("say(x=[0])", "crash", "error", "1 values for 68"),
    "garbage": ("open(answer, 'w').write('{oops')", "crash", "error", "not valid JSON"),
    "silent": ("sys.exit(3)", "crash", "error", "no answer (exit code 3)"),
    "aborts": ("os.abort()", "crash", "error", "SIGABRT"),
    "hangs": (HANG, "time_limit", "limit", "was killed"),
    "answers_late": (f"say(); {HANG}", "optimal", "limit", "was killed"),
    "lies_and_hangs": (f"say(status='infeasible'); {HANG}", "infeasible", "wrong", "says infeasible"),
    "allocates": (
        "heap = []\nwhile True: heap.append(b'x' * 10**7)",
        "memory_limit",
        "limit",
        "memory limit",
    ),
    "floods": ("for _ in range(300): print('y' * 10**6)\nprint('end'); say()", "optimal", "solved", "passes"),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_each_program_is_judged_right(name, library, tmp_path):
    body, status, verdict, reason = PROGRAMS[name]
    profile, limit = outside_solver(tmp_path, name, body), 0.1 if HANG in body else 30
    (run,) = misocp_bench.run(
        library, tmp_path / "r", solvers=profile, only="*P", time_limit=limit, memory_limit=0.3
    )
    assert (run.status, run.verdict) == (status, verdict) and reason in run.reason
    assert (tmp_path / "r" / run.log).stat().st_size < 2**20 + 100
    assert (run.memory_mb > 300) == (name == "allocates")
    assert str(misocp_bench.read_results(tmp_path / "r")[0].slot) == str(run.slot)


def test_children_are_counted_and_killed_even_in_a_session_of_their_own(library, tmp_path):
    body = """
        script = "import time; heap = b'x' * 10**8; print(flush=True); time.sleep(600)"
        child = subprocess.Popen([sys.executable, "-c", script], start_new_session=True, stdout=subprocess.PIPE)
        child.stdout.readline()
        print(child.pid)
        time.sleep(0.3)
        say()
    """
    (run,) = misocp_bench.run(
        library, tmp_path / "r", solvers=outside_solver(tmp_path, "s", body), only="*P", time_limit=30
    )
    assert run.verdict == "solved" and run.memory_mb > 95
    assert not psutil.pid_exists(int((tmp_path / "r" / run.log).read_text()))


def test_a_solver_cannot_see_the_stored_optimum(library, tmp_path):
    profile = outside_solver(tmp_path, "s", "print(os.listdir(os.path.dirname(instance))); say()")
    (run,) = misocp_bench.run(library, tmp_path / "r", solvers=profile, only="*P", time_limit=30)
    assert (tmp_path / "r" / run.log).read_text() == f"['instance.cbf']{os.linesep}"


KEYS = ["status", "objective", "bound", "x", "nodes", "trace", "root_bound", "version", "message", "seconds"]
ATOMS = (
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["optimal", "", "\ud800", "1"])
)
JSON = st.dictionaries(st.sampled_from(KEYS), st.recursive(ATOMS, st.lists, max_leaves=5)).map(json.dumps)
WORDS = st.sampled_from(
    [
        "x0",
        "x67",
        "x68",
        "=obj=",
        "=status=",
        "optimal",
        "1.5",
        "1_0",
        "nan",
        "PRIMVAR",
        "CLAIM",
        "#",
        "\n",
        "\n",
    ]
)


@pytest.fixture(scope="module")
def program():
    return proved(put()).program


@settings(max_examples=400)
@given(content=(JSON | st.lists(WORDS).map(" ".join)).map(str.encode) | st.binary())
def test_fuzz_answers_give_an_answer_or_a_clean_error(content, program, tmp_path):
    (tmp_path / "answer").write_bytes(content)
    with contextlib.suppress(InputError):
        answer = read_answer(tmp_path / "answer", program)
        assert answer.x is None or len(answer.x) == 68
        assert all(isinstance(value, float | None) for value in (answer.objective, answer.bound))
        assert answer.message.isprintable()
