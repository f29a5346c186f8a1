import numpy as np
import pytest

from bbob_arena.solvers import one_plus_one
from bbob_arena.solvers.one_plus_one import evolve
from support import solve, sphere


def test_follows_algorithm_1():
    values, points = iter([5.0, 4, 4, 6, 6, 6, 6, 3]), []

    def loss(x):
        points.append(x)
        return next(values)

    x, value = evolve(loss, np.zeros((2, 2)), 2.0, np.random.default_rng(1), iterations=7)
    # A success and a tie each multiply the step by 1.5; four failures undo one of them.
    steps = [2, 3, 4.5, 4.5 / 1.5**0.25, 4.5 / 1.5**0.5, 4.5 / 1.5**0.75, 3]
    parents = [0, 1, 2, 2, 2, 2, 2]
    normals = np.random.default_rng(1).standard_normal((7, 2, 2))
    for child, parent, step, normal in zip(points[1:], parents, steps, normals, strict=True):
        assert child == pytest.approx(points[parent] + step * normal)
    assert value == 3
    assert np.array_equal(x, points[-1])


def test_reaches_an_optimum_in_a_corner_quickly():
    for seed in range(5):
        result, _ = solve(one_plus_one.fmin, np.sum, 5, 300, target=-25, rng=seed)
        assert result.stop == "target"


def test_restarts_far_from_where_it_converged():
    def raised(x):
        return 100 + sphere(x)

    once, _ = solve(one_plus_one.fmin, raised, 2, 2000, restarts=False)
    assert (once.stop, once.fun) == ("converged", 100)
    _, seen = solve(one_plus_one.fmin, raised, 2, 2000)
    assert seen.values[once.nfev - 1] < 100 + 1e-9 < 101 < seen.values[once.nfev]


def test_a_plateau_cannot_blow_up_the_step():
    x, _ = evolve(lambda x: 0.0, np.zeros(2), 1.0, np.random.default_rng(1), iterations=3000)
    assert np.isfinite(x).all()
