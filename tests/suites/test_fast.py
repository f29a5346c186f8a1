"""The fast engine against cocoex: its values, its logs, and its alarm."""

import cocoex
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbob_arena.solvers import eamd
from bbob_arena.suites import Problem
from bbob_arena.suites.fast import FastObjective, functions
from bbob_arena.suites.fast.instance import Instance
from bbob_arena.suites.fast.objective import ERROR, REACH, Disagreement
from replays import descent, observed, replayed

pytestmark = pytest.mark.filterwarnings("error")
every_function = pytest.mark.parametrize("function", range(1, 25))
DIMENSIONS = (2, 3, 5, 10, 20, 40)
counts = st.sets(st.integers(0, 1500), max_size=6)


@every_function
def test_formulas_agree_with_cocoex(function):
    """A sample: benchmarks/engine_accuracy.py takes the instances of every year."""
    rng = np.random.default_rng(function)
    for dimension in DIMENSIONS:
        for instance in (*rng.integers(1, 111, 2).tolist(), 100_000):
            bare = cocoex.BareProblem("bbob", function, dimension, instance)
            formula = functions.FUNCTIONS[function](Instance(function, dimension, instance))
            shape = (30, dimension)
            radii = np.append(np.geomspace(1, 1e-13, 29), 0)[:, None]
            near = bare.best_parameter() + radii * rng.standard_normal(shape)
            points = np.vstack([near, rng.uniform(-5, 5, shape), rng.uniform(-REACH, REACH, shape)])
            delta = bare(points) - bare.best_value()
            assert formula(points.T.copy()) == pytest.approx(delta, rel=ERROR, abs=ERROR)


@every_function
def test_values_agree_with_cocoex_at_any_distance(function):
    points = np.random.default_rng(1).standard_normal((300, 3)) * np.logspace(0, 200, 300)[:, None]
    points = np.asfortranarray(np.vstack([points, np.zeros(3)]))
    points.flags.writeable = False
    exact = cocoex.BareProblem("bbob", function, 3, 1)(points.copy(order="C"))
    for count in (5, len(points)):
        values = FastObjective(function, 3, 1).many(points[:count])
        assert values == pytest.approx(exact[: len(values)], rel=1e-9, abs=1e-9, nan_ok=True)


def test_most_of_a_batch_is_left_to_numpy_even_beside_a_far_point():
    points = np.random.default_rng(1).uniform(-5, 5, (300, 10))
    points[7] = 1e3
    exact = cocoex.BareProblem("bbob", 16, 10, 1)(points)
    assert np.mean(FastObjective(16, 10, 1).many(points) != exact) > 0.3  # in the last bits


def test_values_that_cancel_f_opt_are_cocoexs_own():
    instance = next(
        i for i in range(1, 111) if cocoex.BareProblem("bbob", 19, 2, i).best_value() < -300
    )
    points = np.random.default_rng(1).uniform(-8, 8, (20_000, 2))
    exact = cocoex.BareProblem("bbob", 19, 2, instance)(points)
    small = np.abs(exact) < 5
    assert small.sum() > 10
    assert np.array_equal(FastObjective(19, 2, instance).many(points)[small], exact[small])


@pytest.mark.parametrize("edge", [0.05, 0.5, -0.5, 1.5])
def test_the_edges_of_the_step_ellipsoid_are_where_cocoex_has_them(edge):
    p = Instance(7, 10, 1)
    z = np.random.default_rng(1).uniform(-1, 1, (10, 400))
    z[3] = edge
    points = (p.x_opt + p.Q.T @ (z / p.Lambda(10))).T.copy()
    exact = cocoex.BareProblem("bbob", 7, 10, 1)(points)
    assert FastObjective(7, 10, 1).many(points) == pytest.approx(exact, rel=1e-9)


@given(
    st.tuples(st.integers(1, 24), st.sampled_from(DIMENSIONS), st.integers(1, 110)),
    st.sampled_from([1, 1e-3, 1e-13]),
    counts,
    counts,
)
def test_logs_are_cocos_however_the_points_are_split(triple, radius, cuts, restarts):
    points = descent(triple, 1500, radius)
    expected = observed(triple, points, restarts)
    assert replayed(FastObjective(*triple), points, cuts, restarts) == expected


@every_function
def test_logs_are_cocos_where_a_population_converges_and_values_tie(function):
    triple, batches = (function, 5, 2), []

    class Kept(FastObjective):
        def many(self, points):
            batches.append(points.copy())
            return super().many(points)

    objective = Kept(*triple)
    result = eamd.fmin(Problem(objective, 17_000), 17_000, rng=1, shrink=0.1, population=70)
    points = np.vstack(batches)
    assert objective.close() == observed(triple, points)
    assert result.fun == cocoex.BareProblem("bbob", *triple)(points[: result.nfev]).min()


def test_single_points_give_cocos_log():
    triple = (8, 3, 71)
    points = descent(triple, 400, 1e-9)
    assert replayed(FastObjective(*triple), points, range(400)) == observed(triple, points)


@pytest.mark.parametrize("ties", [False, True])
def test_a_wrong_formula_fails_the_trial(monkeypatch, ties):
    points = descent((1, 10, 1), 100, 1)
    problem = Problem(FastObjective(1, 10, 1), 1000)
    problem(points[:30])  # by cocoex alone
    wrong = lambda p: lambda x: functions.sphere(p)(x) - 1e-6  # noqa: E731
    monkeypatch.setitem(functions.FUNCTIONS, 1, wrong)
    with pytest.raises(Disagreement, match="bbob_f001_i01_d10"):
        problem(points[[-1] * 40] if ties else points[30:70])
    assert isinstance(problem.fault, Disagreement)
