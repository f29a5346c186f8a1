"""`sea` and `ea`: operators against values worked out from the paper, and their invariants."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from bbob_arena.solvers import ea, sea
from bbob_arena.solvers.common import experience as _experience
from bbob_arena.solvers.common.experience import Experience
from bbob_arena.solvers.common.roulette import mutation, rank_among, raw, roulette
from bbob_arena.suites import InputError
from support import WINE, solve, sphere

seeds = st.integers(0, 2**32 - 1)


def test_the_estimate_weights_neighbours_by_inverse_distance():
    distances, fitness = np.array([[0.1, 0.2, 0.4]]), np.array([[0.9, 0.5, 0.2]])
    assert sea.estimate(distances, fitness, 1) == pytest.approx((9 + 2.5 + 0.5) / (10 + 5 + 2.5))
    assert sea.estimate(distances, fitness, 2) == pytest.approx((90 + 12.5 + 1.25) / 131.25)
    assert sea.estimate(distances, fitness, 0) == pytest.approx(1.6 / 3)


@pytest.mark.parametrize("power", [0.0, 1.0, 10.0])
def test_the_estimate_ignores_absent_neighbours(power):
    distances = np.array([[0.3, np.inf], [np.inf, np.inf]])
    assert sea.estimate(distances, np.array([[0.7, 0.2]] * 2), power) == pytest.approx([0.7, 0])


def test_a_point_seen_before_is_estimated_by_its_own_fitness():
    assert sea.estimate(np.array([[0, 0.1]]), np.array([[0.7, 0.2]]), 1) == pytest.approx(0.7)


def test_surprise_maps_linearly_from_sigma_max_to_sigma_min():
    sigma = sea.modulation(np.array([0, 0.25, 1, 7]), 0.1, 0.5)
    assert sigma == pytest.approx([0.5, 0.4, 0.1, 0.1])


@given(arrays(float, 5, elements=st.floats(0, 1e150)), st.floats(1e-9, 1), st.floats(1e-9, 1))
def test_sigma_stays_within_its_limits(surprise, a, b):
    low, high = sorted((a, b))
    sigma = sea.modulation(surprise, low, high)
    assert np.all((low <= sigma) & (sigma <= high))


def test_rank_fitness_is_the_share_of_the_generation_beaten():
    fitness = rank_among(np.array([3.0, 1.0, 3.0, np.inf]))
    assert fitness(np.array([0, 1, 2, 3, np.inf])).tolist() == [1, 7 / 8, 3 / 4, 1 / 2, 1 / 8]


def test_raw_fitness_is_the_papers():
    assert raw(np.array([-0.982, 2.5])).tolist() == [0.982, -2.5]


@pytest.mark.parametrize(
    ("fitness", "shares"),
    [([0.6, 0, 0.3, -4, 0.1], [0.6, 0, 0.3, 0, 0.1]), ([-1, -2, 0, -4, -3], [0.2] * 5)],
)
def test_roulette_selects_in_proportion_to_positive_fitness(fitness, shares):
    parents = roulette(np.tile(fitness, 20_000), np.random.default_rng(1))
    assert np.bincount(parents % 5) / 100_000 == pytest.approx(shares, rel=0.03)


@given(seeds, st.integers(1, 6), st.floats(1e-3, 1))
def test_mutation_changes_one_gene_and_keeps_it_inside(seed, dimension, sigma):
    rng = np.random.default_rng(seed)
    parents = np.clip(rng.uniform(-0.5, 1.5, (30, dimension)), 0, 1)  # half are on a bound
    children = mutation(parents, np.full(30, sigma), rng)
    assert np.all((children != parents).sum(1) == 1)
    assert np.all((children >= 0) & (children <= 1))


@pytest.mark.skipif(WINE, reason="Wine lacks cexp, which SciPy's truncnorm calls")
def test_rejection_gives_each_parent_its_own_truncated_gaussian_on_a_uniform_gene():
    sigma = np.tile([0.05, 0.6], 6000)
    children = mutation(np.full((12_000, 3), 0.1), sigma, np.random.default_rng(1))
    assert (children != 0.1).mean(0) == pytest.approx(1 / 3, abs=0.02)
    for s in (0.05, 0.6):
        genes = children[sigma == s][children[sigma == s] != 0.1]
        assert stats.kstest(genes, stats.truncnorm(-0.1 / s, 0.9 / s, 0.1, s).cdf).pvalue > 0.01


@given(seeds, st.integers(1, 5), st.integers(1, 12), st.sampled_from([None, 1, 25]))
def test_the_database_finds_exactly_the_nearest_earlier_points(seed, dimension, k, memory):
    rng = np.random.default_rng(seed)
    size = rng.choice([1, 7, 20])
    points = rng.random((12 * size, dimension))
    values = np.arange(len(points), dtype=float)
    with pytest.MonkeyPatch.context() as small:  # so that blocks, trees and merges all occur
        for name, value in {"SCANNED": 5, "GROWTH": 2, "BLOCK": 8}.items():
            small.setattr(_experience, name, value)
        experience = Experience(dimension, k, memory)
        for start in range(0, len(points), size):
            batch = slice(start, start + size)
            found = experience.recall_and_store(points[batch], values[batch])
            first = max(start - memory, 0) if memory else 0
            for i, (distances, known) in enumerate(zip(*found, strict=True), start):
                true = np.linalg.norm(points[first:i] - points[i], axis=1)
                nearest = true.argsort()[:k]
                assert known[: len(nearest)].tolist() == (first + nearest).tolist()
                assert np.allclose(distances[: len(nearest)], true[nearest])
                assert np.isinf(distances[len(nearest) :]).all()


def test_sea_follows_the_pseudocode_taken_one_individual_at_a_time(monkeypatch):
    monkeypatch.setattr(_experience, "SCANNED", 50)  # so that trees are searched too

    def fit(x):
        return np.prod(np.sin(7 * x) ** 2)

    rng, database, expected = np.random.default_rng(1), [], []
    genes = rng.random((20, 2))
    for _ in range(15):
        surprise = []
        for x in genes:
            near = sorted((np.hypot(*(x - y)), f) for y, f in database)[:3]
            guess = sum(f / d for d, f in near) / sum(1 / d for d, _ in near) if near else 0
            surprise.append(abs(guess - fit(x)))
            database.append((x, fit(x)))
        expected.extend(genes)
        parents = roulette(np.array([fit(x) for x in genes]), rng)
        genes = mutation(genes[parents], 0.4 - np.array(surprise)[parents] * (0.4 - 0.01), rng)

    options = {"population": 20, "sigma_min": 0.01, "sigma_max": 0.4, "scaling": "raw"}
    _, objective = solve(sea.fmin, lambda x: -fit(x), 2, 300, lower=0, upper=1, **options)
    assert np.allclose(objective.points, expected, rtol=0, atol=1e-6)


@pytest.mark.parametrize("scaling", ["rank", "raw"])
@pytest.mark.parametrize("dimension", [2, 5])
def test_sea_with_one_sigma_is_the_ea_in_lock_step(scaling, dimension):
    def run(fmin, **options):
        options |= {"population": 30, "scaling": scaling}
        return solve(fmin, lambda x: -1 / (1 + sphere(x)), dimension, 900, **options)[1].points

    plain = run(ea.fmin, sigma=0.07)
    assert np.array_equal(run(sea.fmin, sigma_min=0.07, sigma_max=0.07), plain)
    assert not np.array_equal(run(sea.fmin, sigma_min=0.07, sigma_max=0.08), plain)


@pytest.mark.parametrize("fmin", [ea.fmin, sea.fmin])
def test_by_default_only_the_order_of_values_matters(fmin):
    warped = solve(fmin, lambda x: 1e9 * sphere(x) ** 3 - 40, 3, 800)[1].points
    assert np.array_equal(warped, solve(fmin, sphere, 3, 800)[1].points)


def test_a_shorter_budget_gives_the_start_of_the_same_run():
    short, long = (solve(sea.fmin, sphere, 5, budget)[1].points for budget in (900, 1500))
    assert np.array_equal(short, long[:900])


def test_contradictory_sigmas_are_refused_before_any_evaluation():
    with pytest.raises(InputError, match=r"sigma_min \(0.5\) must not exceed sigma_max \(0.1\)"):
        solve(sea.fmin, pytest.fail, 2, 10, sigma_min=0.5, sigma_max=0.1)
