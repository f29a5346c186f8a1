import numpy as np
import pytest
from scipy.optimize import approx_fprime

from bbob_arena.suites import gp

every_function = pytest.mark.parametrize("function", gp.LENGTH_SCALES)


@every_function
def test_the_covariance_is_the_stated_kernel(function):
    x = np.linspace(0, 1, 37)
    features = gp.drawn(function, 1)[0].features(x)
    kernel = np.exp(-((x[:, None] - x) ** 2) / (2 * gp.LENGTH_SCALES[function] ** 2))
    assert np.abs(features @ features.T - kernel).max() < 1e-14


def test_draws_have_that_covariance_in_the_square():
    points, rng = np.array([[0, 0], [0.3, 0], [0.3, 0.3]]), np.random.default_rng(1)
    covariance = np.cov([gp.Draw(0.3, rng)(points) for _ in range(3000)], rowvar=False)
    assert covariance[0] == pytest.approx(np.exp([0, -0.5, -1]), abs=0.07)


def test_the_gradient_is_that_of_the_values():
    draw, x = gp.drawn(1, 1)[0], np.array([0.31, 0.77])
    value, gradient = draw.with_gradient(x)
    assert value == pytest.approx(draw(x[None])[0])
    assert gradient == pytest.approx(approx_fprime(x, lambda y: draw(y[None])[0]), abs=1e-4)


def test_a_value_depends_on_the_instance_but_not_on_the_batch_or_the_seed():
    points = np.random.default_rng(1).random((50, 2))
    first, again, other = (gp.SUITE.open(1, 2, i, seed=s) for i, s in [(1, 1), (1, 2), (2, 1)])
    assert first.many(points).tolist() == [again.one(x) for x in points]
    assert np.all(first.many(points) != other.many(points))


def zoomed(draw):
    """The least value by ever finer grids, around the best point of each of 16 tiles."""

    def best_near(centre, radius, count):
        x, y = np.clip(centre[:, None] + radius * np.linspace(-1, 1, count), 0, 1)
        values = draw.features(x) @ draw.noise @ draw.features(y).T
        i, j = np.unravel_index(values.argmin(), values.shape)
        return values[i, j], np.array([x[i], y[j]])

    tiles = [best_near((np.array(tile) + 0.5) / 4, 1 / 8, 60) for tile in np.ndindex(4, 4)]
    found = []
    for _, x in sorted(tiles, key=lambda tile: tile[0])[:4]:
        for radius in 0.05 / 4.0 ** np.arange(11):
            value, x = best_near(x, radius, 25)
        found.append(value)
    return min(found)


@every_function
def test_another_search_finds_the_stated_minimum_of_every_default_instance(function):
    for instance in gp.SUITE.info.instances:
        draw, stated = gp.drawn(function, instance)
        assert zoomed(draw) == pytest.approx(stated, abs=1e-12), instance
