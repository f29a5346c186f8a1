"""The bandit's weighted Gaussians, clusters and description length."""

from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.linalg import hadamard
from scipy.spatial.distance import cdist

from bbob_arena.solvers.bandit.gaussian import ShiftTest, rank_weights, weighted_gaussian
from bbob_arena.solvers.bandit.hills import hills, k_means
from bbob_arena.solvers.bandit.mdl import DescriptionLength, merged

pytestmark = pytest.mark.filterwarnings("error")


def found(points):
    return merged(points, hills(points), 10)


def assert_one_cluster_per_well(draw, dimension):
    """For `draw(rng)`'s points and wells. In 2-D, with only 100 points, a few clump by chance."""
    samples, misses = (20, 2) if dimension == 2 else (5, 0)
    for seed in range(samples):
        points, wells = draw(np.random.default_rng(seed))
        points = points[cdist(points, wells).min(axis=1).argsort()[: len(points) // 2]]
        nearest = cdist(points, wells).argmin(axis=1)
        wells_by_cluster = sorted(np.unique(nearest[c]).tolist() for c in found(points))
        misses -= wells_by_cluster != [[k] for k in range(len(wells))]
    assert misses >= 0


def as_lists(clusters):
    return [cluster.tolist() for cluster in clusters]


def test_weighted_gaussian_of_two_points():
    a, b = log(2.5), log(1.25)
    w = np.array([a, b]) / (a + b)
    mean, covariance = weighted_gaussian(np.array([[0.0, 0.0], [1.0, 2.0]]), rank_weights(2))
    assert mean == pytest.approx([w[1], 2 * w[1]])
    assert covariance == pytest.approx(w[0] * w[1] * np.array([[1, 2], [2, 4]]))


def test_shift_test_is_mahalanobis_against_chi_square():
    points = np.random.default_rng(0).normal(size=(30, 2)) @ [[3, 1], [0, 0.01]]
    test = ShiftTest(points, 0.05)
    root = np.linalg.cholesky(weighted_gaussian(points, rank_weights(30))[1])
    assert test.critical_value == pytest.approx(-2 * log(0.05))  # χ² with 2 degrees of freedom
    assert test.statistic(points + root @ [0.3, 0.4]) == pytest.approx(30 * 0.25)
    assert test(points + root @ [0, 0.45])
    assert not test(points + root @ [0, 0.44])


def test_shift_test_with_a_singular_covariance():
    line = np.outer(np.linspace(0, 1, 10), [1, 1, 0])
    assert ShiftTest(line, 0.05)(line + np.array([1, 1, 0]))
    assert not ShiftTest(line, 0.05)(line)
    assert not ShiftTest(np.ones((10, 3)), 0.05)(np.ones((10, 3)))


def test_each_point_follows_the_fittest_of_its_neighbours():
    points = np.array([[0.0], [10], [1], [9], [2.5], [7.5], [4.5], [20], [21]])
    # 4.5 goes to 0 by way of 2.5 and 1. The tree of 20 and 21 is too small, and joins that of 10.
    assert as_lists(hills(points, neighbours=2)) == [[0, 2, 4, 6], [1, 3, 5, 7, 8]]
    assert as_lists(hills(points, neighbours=9)) == [list(range(9))]


@pytest.mark.parametrize("dimension", [2, 5, 10])
def test_one_hill_on_a_sphere(dimension):
    def draw(rng):
        return rng.uniform(-5, 5, (100 * dimension, dimension)), rng.uniform(-4, 4, (1, dimension))

    assert_one_cluster_per_well(draw, dimension)


@pytest.mark.parametrize("dimension", [2, 5, 10])
@pytest.mark.parametrize("count", [2, 3, 4])
def test_k_hills_among_points_around_k_wells(dimension, count):
    wells = 3.0 * hadamard(16)[[0, 1, 2, 7], 1 : dimension + 1][:count]
    centres = wells[np.arange(100 * dimension) % count]
    assert_one_cluster_per_well(lambda r: (r.uniform(centres - 1, centres + 1), wells), dimension)


@pytest.mark.parametrize("dimension", [2, 5, 10])
@pytest.mark.parametrize("count", [2, 3])
def test_k_hills_in_a_uniform_sample_over_k_wells_in_a_row(dimension, count):
    wells = np.zeros((count, dimension))
    wells[:, 0] = 40 * np.arange(count)

    def draw(rng):
        points = rng.uniform(-5, 5, (100 * dimension, dimension))
        points[:, 0] = rng.uniform(-20, 40 * count - 20, len(points))
        return points, wells

    assert_one_cluster_per_well(draw, dimension)


def test_description_length_is_the_plain_formula_for_large_clusters():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(4000, 2)) + np.tile([[0, 0], [3, 0]], (2000, 1))
    even = np.arange(4000) % 2 == 0
    members = np.array([even, ~even, even | ~even])

    def plain(x):
        covariance = np.cov(x.T, aweights=rank_weights(len(x)), ddof=0)
        return 6 * log(4000) - len(x) * log(len(x) ** 2 / np.linalg.det(covariance))

    change = np.array([-1, -1, 1])
    expected = change @ [plain(points[row]) for row in members]
    assert change @ DescriptionLength(points)(members) == pytest.approx(expected, abs=2)


@pytest.mark.parametrize(("count", "dimension"), [(60, 10), (30, 40)])
def test_clusters_with_fewer_points_than_dimensions_merge(count, dimension):
    points = np.random.default_rng(0).normal(size=(count, dimension))
    assert len(merged(points, list(np.arange(count).reshape(-1, 5)), 100)) == 1


def test_merging_ignores_affine_maps_and_keeps_to_the_most_clusters():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(120, 2)) + np.tile([[0, 0], [30, 0], [0, 90], [90, 90]], (30, 1))
    trees = hills(points)
    clusters = merged(points, trees, 10)
    assert len(trees) > len(clusters) == 4
    assert as_lists(merged(points @ [[1e4, 1], [3e3, 1]] + 7, trees, 10)) == as_lists(clusters)
    assert sorted(set(c % 4) for c in merged(points, trees, 3) if len(c) == 60) == [{0, 1}]


def test_k_means_finds_dense_groups():
    points = np.random.default_rng(0).normal(size=(40, 2)) + np.tile([[0, 0], [20, 0]], (20, 1))
    clusters = k_means(points, 2, np.random.default_rng(0))
    assert as_lists(clusters) == [list(range(0, 40, 2)), list(range(1, 40, 2))]


@given(arrays(float, st.tuples(st.integers(3, 40), st.integers(1, 6)), elements=st.integers(-2, 2)))
def test_any_points_are_partitioned_even_with_duplicates(points):
    for clusters in (found(points), k_means(points, 3, np.random.default_rng(0))):
        assert sorted(np.concatenate(clusters)) == list(range(len(points)))
        assert all(len(c) >= 3 and np.all(np.diff(c) > 0) for c in clusters)
