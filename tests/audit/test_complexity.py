"""`complexity`: what is run, and what is said of it. No test judges a time."""

from collections import Counter

import numpy as np
import pytest

from bbob_arena.audit import complexity
from bbob_arena.audit.complexity import PROTOCOLS, SINGLE, Protocol, Timing, arithmetic
from bbob_arena.cli import main
from bbob_arena.suites.cec.competitions import CEC2022
from competitions import shift
from printing import compiled

pytest.importorskip("minionpy")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Times a solver with this body, and gives the exit status and all that was printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(PROTOCOLS, "cec2022", PROTOCOLS["cec2022"]._replace(rounds=1000))

    def run(body, *flags):
        (tmp_path / "my_own.py").write_text(f"def fmin(problem, budget):\n    {body}\n")
        words = ["complexity", "my_own.py", "--suite=cec2022", "--dimensions=10", "--budget=60"]
        return main([*words, *flags]), "".join(capsys.readouterr())

    return run


def test_the_loops():
    assert arithmetic(Protocol(1, (), 2)) == pytest.approx(0.55 / (0.55 + 2 * 2.55))
    assert arithmetic(Protocol(1, (), 3, afresh=True)) == pytest.approx(3.55 / 5.55)
    assert arithmetic(Protocol(1, (), 2000)) == 0  # past the logarithm of 0
    assert Timing(10, 0.5, 1, 4, 1, 1, 1).ratio == 6


def test_the_protocols_runs():
    plan = complexity.plan_for("jso", "cec2017")
    assert Counter((*t.id[:2], t.budget) for t in plan.trials()) == {
        (18, d, 200_000): 5 for d in (10, 30, 50)
    }


def test_t1_has_the_solvers_calls():
    calls = complexity.calls_like(Counter({SINGLE: 1500, 1: 2, 3000: 1}), 10)
    assert Counter(x.shape for x in calls) == {(10,): 1500, (1, 10): 2, (3000, 10): 1}


def test_the_values_are_the_references():
    x = np.full(10, 3.0)
    counted = complexity.Timed("cec2022").open(1, 10, 1, seed=0)
    assert counted.one(x) == CEC2022.open(1, 10, 1, seed=0).one(x)


def test_a_run_goes_on_at_the_optimum(command, tmp_path):
    status, said = command(f"while True: problem([{shift(CEC2022, 1, 10).tolist()}] * 20)")
    assert status == 0 and "returned early" not in said
    assert "mean size: 20" in said and "protocol has 200,000" in said and "Machine: " in said
    assert not compiled(tmp_path, "IEEEtran", r"\begin{table}\input{complexity-cec2022}\end{table}")


def test_a_solver_that_returns_early(command, tmp_path):
    body = "for _ in range(7): problem(problem.initial_solution)"
    assert "on average 7 in 10-D" in command(body, "--to=tables/t.tex")[1]
    assert "early" in (tmp_path / "tables/t.tex").read_text()
    assert "returned early" not in command(body, "--restarts")[1]


@pytest.mark.parametrize(
    ("body", "cause"), [("1 / 0", "ZeroDivisionError"), ("pass", "without an evaluation")]
)
def test_a_failure_gives_no_table(command, tmp_path, body, cause):
    status, said = command(body)
    assert status == 1 and cause in said and not list(tmp_path.glob("*.tex"))


@pytest.mark.parametrize(
    ("flag", "cause"),
    [("--suite=bbob", "cec2014, cec2017"), ("--dimensions=7", "7"), ("--to=.", ".tex file")],
)
def test_bad_input(command, flag, cause):
    status, said = command("pass", flag)
    assert status == 2 and cause in said and said.count("\n") == 1
