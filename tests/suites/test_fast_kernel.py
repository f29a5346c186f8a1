"""The kernel's operations, and their layout as a program, against NumPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbob_arena.suites.fast import expression as e
from bbob_arena.suites.fast.compiler import kernel, unavailable
from bbob_arena.suites.fast.expression import Expression
from bbob_arena.suites.fast.program import Program

pytestmark = pytest.mark.skipif(bool(unavailable()), reason="Numba is not installed")


def run(formula, points):
    x = Expression(points.shape[1])
    return Program(kernel(), x, formula(x))(points)


def each(function, numbers):
    return run(function, numbers[:, None])[0]


def test_exp_log_and_cosine_are_right_to_the_last_digits():
    rng = np.random.default_rng(1)
    x = np.append(rng.uniform(-300, 700, 5000), rng.uniform(-1, 1, 5000))
    np.testing.assert_allclose(each(e.exp, x), np.exp(x), rtol=7e-16)
    np.testing.assert_allclose(each(e.log, np.exp(x)), np.log(np.exp(x)), rtol=7e-16)
    cosines = np.cos(2 * np.pi * (x - np.rint(x)))
    np.testing.assert_allclose(each(e.cos_turns, x), cosines, rtol=0, atol=1e-15)


def test_zero_is_no_special_case():
    zero = np.array([0.0, -0.0])
    assert each(e.t_osz, zero).tolist() == [0, 0]
    assert each(lambda x: x**0.9, zero) == pytest.approx(0, abs=1e-100)


def test_the_series_of_weierstrass_and_katsuura_are_their_definitions():
    z, k, j = np.random.default_rng(1).uniform(-2, 2, (1000, 1)), np.arange(12), np.arange(1, 33)
    waves = (np.cos(2 * np.pi * 3.0**k * z) / 2.0**k).sum(axis=1)
    zigzags = (np.abs(2.0**j * z - np.rint(2.0**j * z)) / 2.0**j).sum(axis=1)
    assert run(e.waves, z)[0] == pytest.approx(waves, abs=2e-12)
    assert run(e.zigzags, z)[0] == pytest.approx(zigzags, abs=1e-15)


@given(st.integers(2, 13), st.integers(2, 13), st.floats(0, 1), st.integers(1, 40))
def test_any_matrix_is_multiplied_whatever_its_zeros(rows, columns, density, count):
    rng = np.random.default_rng(count)
    m = rng.normal(size=(rows, columns)) * (rng.random((rows, columns)) < density)
    weights, points = rng.normal(size=rows), rng.normal(size=(count, columns))
    values, lowest = run(lambda x: weights @ (m @ x), points)
    assert values == pytest.approx(points @ m.T @ weights, abs=1e-12)
    assert lowest == values.min()


@given(st.lists(st.tuples(*[st.integers(0, 99)] * 3), max_size=12))
def test_no_result_is_overwritten_before_its_last_reader(choices):
    """Random formulas, whose parts share results and slices of them, and also run on arrays."""
    m = np.random.default_rng(1).normal(size=(4, 3)) / 3
    joins = [
        lambda a, b: a + b,
        lambda a, b: a * b / 9,
        lambda a, b: m @ (a[1:] - b[:-1]),
        lambda a, b: a[2:3] - b,
    ]

    def formula(x):
        parts = [x]
        for join, a, b in choices:
            parts.append(joins[join % 4](parts[a % len(parts)], parts[b % len(parts)]))
        return np.arange(1.0, 5) @ (parts[-1] + parts[len(parts) // 2])

    points = np.random.default_rng(2).normal(size=(20, 4))
    assert run(formula, points)[0] == pytest.approx([formula(x) for x in points])


def test_a_value_does_not_depend_on_the_rest_of_its_batch():
    points = np.random.default_rng(1).normal(size=(37, 5))
    points[3] = 1e300

    def formula(x):
        return e.unless(e.norm2(e.t_osz(x)), e.f_pen(x))

    values, lowest = run(formula, points)
    assert np.isnan(lowest)
    assert np.flatnonzero(np.isnan(values)).tolist() == [3]
    np.testing.assert_array_equal(run(formula, points[::-2])[0], values[::-2])


def test_points_of_another_dimension_are_refused():
    x = Expression(3)
    with pytest.raises(ValueError, match="3-D"):
        Program(kernel(), x, e.norm2(x))(np.zeros((4, 2)))
