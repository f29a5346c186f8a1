import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from bbob_arena.suites import classic

every_function = pytest.mark.parametrize("function", classic.TABLE)


def opened(function, instance):
    return classic.SUITE.open(function, classic.TABLE[function].dimension, instance, seed=0)


@pytest.mark.parametrize(
    ("formula", "x", "value"),
    [
        (classic.sphere, [1, -2, 3], 14),
        (classic.rosenbrock, [2, 1, 0], (100 * 9 + 1) + (100 * 1 + 0)),
        (classic.ackley, [0.5, -0.5], 20 + np.e - 20 * np.exp(-0.1) - np.exp(-1)),
        (classic.rastrigin, [0.5, 2], 20.25 + 4),
        (classic.griewank, [np.pi, 0, 0, 2 * np.pi / 3], 1.5 + 13 / 9 * np.pi**2 / 4000),
    ],
)
def test_worked_values(formula, x, value):
    assert formula(np.array([x], dtype=float)) == pytest.approx([value])


def test_dimensions_and_intervals_are_those_of_table_1():
    info = classic.SUITE.info
    found = [
        (d, *{*opened(f, 1).lower}, *{*opened(f, 1).upper})
        for f in info.functions
        for d in info.dimensions
        if info.has(f, d)
    ]
    assert found == [
        (10, -100, 100),
        (10, -30, 30),
        (10, -30, 30),
        (5, -5.12, 5.12),
        (5, -600, 600),
    ]


@every_function
@given(instance=st.integers(2, 10**6))
def test_a_shifted_instance_is_the_centred_one_moved(function, instance):
    centred, shifted = opened(function, 1), opened(function, instance)
    there, here = classic.optimum(function, instance), classic.optimum(function, 1)
    steps = np.random.default_rng(instance).normal(size=(5, len(here)))
    assert shifted.many(there + steps) == pytest.approx(centred.many(here + steps))
    assert np.all((there != here) & (np.abs(there) <= 0.8 * shifted.upper))


@every_function
@pytest.mark.parametrize("instance", [1, 2])
def test_search_reaches_the_stated_optimum_and_nothing_below(function, instance):
    objective, rng = opened(function, instance), np.random.default_rng(1)
    stated = classic.optimum(function, instance)
    anywhere = rng.uniform(objective.lower, objective.upper, (3, len(stated)))
    found = [minimize(objective.one, x, tol=1e-10) for x in (stated + 0.05, *anywhere)]
    assert found[0].x == pytest.approx(stated, abs=1e-3)
    assert 0 <= min(result.fun for result in found) <= found[0].fun < 1e-6
    assert objective.one(stated) == pytest.approx(0, abs=1e-14)
    assert objective.target_hit
