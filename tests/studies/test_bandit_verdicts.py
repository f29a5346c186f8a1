"""The rules of the study `bandit` on made-up runs, and its reading of runs with restarts."""

from contextlib import suppress

import numpy as np
import pytest

from bbob_arena.postprocess.read.curve import Curve
from bbob_arena.solvers import acor, spso2011
from bbob_arena.studies import _bandit_alone, bandit
from bbob_arena.studies._launches import FirstLaunches
from bbob_arena.studies.common.lab import Lab
from bbob_arena.suites.problem import Problem, Stop
from support import Recorded


class Made:
    """Runs from each label's list of (evaluations, final error), alike on every problem.

    With `only`, the bandit's runs are those of the solver alone on all other problems.
    """

    def __init__(self, alone, with_bandit, only=None):
        self.outcomes, self.only = (alone, with_bandit), only

    def curves(self, label, function):
        outcomes = self.outcomes[label.startswith("bandit") and self.only in (None, function)]
        return [
            Curve(run, spent, np.array([1.0, spent]), np.array([1e3, error]))
            for run, (spent, error) in enumerate(outcomes, 1)
        ]


SOLVED, STUCK = (1000, 1e-9), (1000, 1.5)


def test_helping_takes_a_clear_lead_in_targets():
    def claim(alone, with_bandit):
        return bandit.helps(Made(alone, with_bandit), "acor", [6, 7])

    won = claim([STUCK] * 10, [SOLVED] * 8 + [STUCK] * 2)
    assert won.holds
    assert "83.9% with it, 19.6% without" in won.ours  # 10 of the 51 targets lie above 1.5
    assert not claim([SOLVED] * 8 + [STUCK] * 2, [STUCK] * 10).holds
    assert not claim([STUCK] * 10, [SOLVED] + [STUCK] * 9).holds


def test_the_cost_counts_the_evaluations_of_failed_runs():
    slower = bandit.costs_more(Made([SOLVED] * 20, [SOLVED, STUCK] * 10), [1])
    assert slower.holds
    assert "CMA-ES on F1: 2.00 [" in slower.ours
    assert not bandit.costs_more(Made([SOLVED] * 20, [(900, 1e-9)] * 20), [1]).holds
    assert not bandit.costs_more(Made([STUCK] * 20, [STUCK] * 20), [1]).holds


def test_one_dearer_problem_is_enough_but_not_one_that_chance_explains():
    problems = range(1, 6)
    dearer = bandit.costs_more(Made([SOLVED] * 20, [(1100, 1e-9)] * 20, only=5), problems)
    assert dearer.holds
    assert [line.split(":")[0][-2:] for line in dearer.ours.splitlines()] == ["F5"] * 3

    doubtful = Made([SOLVED] * 20, [SOLVED] * 15 + [(1100, 1e-9)] * 5, only=5)
    assert bandit.cost_ratio(doubtful, "acor", 5).low > 1
    assert not bandit.costs_more(doubtful, problems).holds


def test_the_first_launch_is_the_run_without_restarts(tmp_path):
    def traces(runs):
        curves = [curve for f in (1, 4) for curve in runs.curves("acor", f)]
        return [(curve.evaluations, curve.runtimes().tolist()) for curve in curves]

    lab, alone = Lab(tmp_path, jobs=1, quiet=True), [f"{bandit.ALONE['acor']},label=acor"]
    where = {"functions": [1, 4], "dimensions": [2], "instances": [1, 2, 3], "budget": 5000}
    restarted = lab.run("restarted", alone, restarts=True, **where)
    single = lab.run("single", alone, **where)
    assert traces(FirstLaunches(restarted)) == traces(single) != traces(restarted)


@pytest.mark.parametrize("built_in", [acor, spso2011])
def test_a_relaunched_solver_is_the_built_in_one_with_restarts(built_in):
    def terraces(x):
        return float(np.floor(x @ x / 4))

    ours, rng, launches = Recorded(terraces, 2), np.random.default_rng(1), 0
    problem, launch = Problem(ours, 2000), getattr(_bandit_alone, built_in.__name__.split(".")[-1])
    with suppress(Stop):
        while True:
            launch(problem, problem.remaining, rng)
            launches += 1
    theirs = Recorded(terraces, 2)
    built_in.fmin(Problem(theirs, 2000), 2000, rng=1, restarts=True)
    assert launches > 1
    assert np.array_equal(ours.points, theirs.points)
