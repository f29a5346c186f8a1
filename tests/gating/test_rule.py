"""The gate's rule, on made-up scores."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbob_arena.driver.trial import TrialId
from bbob_arena.gating.rule import Outcome, compare_scores
from bbob_arena.suites.suite import SuiteInfo

GROUPS = {"low": (1, 2, 3), "high": (4, 5, 6)}
SUITE = SuiteInfo("six", dict.fromkeys(range(1, 7), "f"), (2,), (1,), groups=GROUPS)
ONE_INSTANCE = replace(SUITE, instances_differ=False)


def scores(table):
    """From a row for each function."""
    return {TrialId(f + 1, 2, i + 1, 1): float(x) for (f, i), x in np.ndenumerate(table)}


def compared(saved, now, suite=SUITE):
    return compare_scores(scores(saved), scores(now), suite)


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.uniform(size=(6, 20)),
        lambda rng: rng.uniform(size=(6, 20)) ** 20,
        lambda rng: rng.uniform(size=(2, 30)) < 0.2,
    ],
    ids=["even", "heavy-tailed", "all or nothing"],
)
def test_equal_solvers_seldom_fail(draw):
    rng = np.random.default_rng(1)
    assert sum(compared(draw(rng), draw(rng)).worse for _ in range(200)) <= 4


@given(st.integers(0, 1000), st.floats(0.3, 1))
def test_what_is_worse_one_way_is_better_the_other(seed, factor):
    rng = np.random.default_rng(seed)
    a, b = rng.uniform(size=(6, 20)), factor * rng.uniform(size=(6, 20))
    there, back = compared(a, b).overall, compared(b, a).overall
    assert (there.outcome is Outcome.WORSE) == (back.outcome is Outcome.BETTER)
    assert there.fall == pytest.approx(a.mean() - b.mean())


def test_a_gain_elsewhere_hides_no_ruined_function():
    saved = np.random.default_rng(1).uniform(0.1, 0.2, (6, 30))
    changes = compared(saved, saved * np.array([[0, 3, 3, 3, 3, 3]]).T)
    assert changes.worse and changes.overall.outcome is Outcome.BETTER
    assert [c for c, one in changes.problems.items() if one.outcome is Outcome.WORSE] == [(1, 2)]


def test_a_group_falls_though_no_function_of_it_clearly_does():
    saved = np.random.default_rng(1).uniform(0.1, 0.2, (6, 6))
    changes = compared(saved, saved + np.repeat([-0.05, 0.05], 3)[:, None])
    assert changes.worse and changes.groups["low"].outcome is Outcome.WORSE
    assert {one.outcome for one in changes.problems.values()} == {Outcome.UNCLEAR}


@pytest.mark.parametrize(("now", "worse"), [(0.29, False), (0.16, False), (0.14, True)])
def test_runs_that_all_went_alike_count_once(now, worse):
    saved, today = np.full((1, 50), 0.3), np.full((1, 50), now)
    assert compared(saved, today, ONE_INSTANCE).worse is worse
    assert compared(saved, today).worse  # on fifty different functions


def test_the_visible_fall_is_caught_four_times_in_five():
    rng = np.random.default_rng(1)

    def draw():
        return rng.normal(0.5, 0.05, (1, 50))

    caught = 0
    for _ in range(200):
        saved = draw()
        visible = compared(saved, saved).overall.visible
        caught += compared(saved, draw() - visible).worse
    assert caught / 200 == pytest.approx(0.8, abs=0.1)
    assert compared(saved[:, :7], saved[:, :7]).overall.visible is None


def test_the_visible_fall_holds_beside_problems_whose_runs_all_went_alike():
    rng = np.random.default_rng(1)

    def draw():
        return np.vstack([np.full((2, 50), 0.5), rng.normal(0.5, 0.05, (1, 50))])

    caught = 0
    for _ in range(100):
        saved = draw()
        visible = compared(saved, saved, ONE_INSTANCE).overall.visible
        caught += compared(saved, draw() - visible, ONE_INSTANCE).worse
    assert caught >= 70
