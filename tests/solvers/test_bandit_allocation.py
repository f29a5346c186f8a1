"""How the bandit shares evaluations among its arms."""

from collections import Counter
from fractions import Fraction
from itertools import islice
from math import log, sqrt
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bandit_parts import arms_at, blob
from bbob_arena.solvers.bandit import allocation, policies
from bbob_arena.solvers.bandit.allocation import allocate, summation_rule

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("individuals", "ranks", "expected"),
    [  # from an independent implementation of the formulas
        (12, [(1, 6), (7, 12)], [[16, 4], [55, 45], [505, 495]]),
        (60, [(1, 30), (31, 60)], [[19, 1], [81, 19], [527, 473]]),
        (90, [(1, 50), (10, 80), (40, 90)], [[18, 1, 1], [64, 35, 1], [367, 341, 292]]),
    ],
)
def test_reproduces_the_reference_table(individuals, ranks, expected):
    assert [allocate(ranks, individuals, f) for f in (20, 100, 1000)] == expected


def one_by_one(ranks, n, f):
    def q(arm, t):
        b, z = ranks[arm]
        lo, hi, m = f + z, 2 * f + n, (f + n + 1 - z) * (f + b)
        rest = max(m - hi - lo + 1, 0)
        return (rest + np.sum((1 - 1 / np.arange(lo, hi + 1)) ** t)) / m if t else 1

    given = [0] * len(ranks)
    for _ in range(f):
        given[np.argmin([q(k, t + 1) / q(k, t) for k, t in enumerate(given)])] += 1
    return given


@given(st.integers(1, 6), st.integers(6, 50), st.integers(1, 300), st.integers(0, 100))
def test_equals_giving_the_evaluations_out_one_by_one(arms, size, remaining, seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(arms, size)) + rng.normal(size=(arms, 1))
    table = values.ravel().argsort().argsort().reshape(arms, size) + 1
    ranks = [(int(row.min()), int(row.max())) for row in table]
    assert allocate(ranks, arms * size, remaining) == one_by_one(ranks, arms * size, remaining)


@pytest.mark.parametrize("remaining", [10**6, 10**9])
def test_the_work_grows_with_the_logarithm_of_the_budget(remaining, monkeypatch):
    looked_at, fall = [], allocation.MissChance.fall
    monkeypatch.setattr(
        allocation.MissChance, "fall", lambda q, t: looked_at.extend(t) or fall(q, t)
    )
    given = allocate([(1, 50), (10, 80), (40, 90)], 90, remaining)
    assert sum(given) == remaining
    assert given[0] > given[1] > given[2] > remaining / 3 - 100
    assert len(looked_at) < 50 * log(remaining)


@pytest.mark.parametrize(("lo", "hi"), [(7, 7), (7, 20), (31, 502), (1030, 2060)])
def test_the_summation_rule_gives_the_sum(lo, hi):
    nodes, weights = summation_rule(lo, hi)
    exact = sum((1 - Fraction(1, x)) ** 9 for x in range(lo, hi + 1))
    assert weights @ (1 - 1 / nodes) ** 9 == pytest.approx(float(exact), rel=1e-10)


def pulls(policy, count, budget=10**4):
    """The first `count` turns of a good arm 0 and a poor arm 1."""
    problem, _, arms = arms_at(blob([3, 3]), blob([-3, -3]), budget=budget)
    assert policies.pooled_ranks(arms) == [(1, 30), (31, 60)]
    turns = []
    for arm in islice(policies.POLICIES[policy](arms, problem), count):
        arm.pull()
        turns.append(arms.index(arm))
    return turns


def test_credits_follow_the_shares_until_the_budget_has_halved():
    turns = pulls("rank", 75, budget=100)
    assert np.abs(np.cumsum(turns[:50]) - 0.19 * np.arange(1, 51)).max() <= 0.5 + 1e-9
    later = allocate([(1, 30), (31, 60)], 60, 50)[1] / 50
    assert later < 0.1
    assert sum(turns[50:]) == pytest.approx(25 * later, abs=1)


def test_round_robin_takes_turns():
    assert pulls("round-robin", 6) == [0, 1, 0, 1, 0, 1]


@pytest.mark.parametrize("policy", ["ucb", "poker"])
def test_index_policies_try_every_arm_and_favour_the_better(policy):
    counts = Counter(pulls(policy, 300))
    assert counts[0] > 4 * counts[1] >= 8


def rewards(*samples):
    found = [policies.Rewards() for _ in samples]
    for arm, sample in zip(found, samples, strict=True):
        for reward in sample:
            arm.add(reward)
    return found


def test_upper_confidence_bounds():
    bounds = policies.upper_confidence_bounds(rewards([1, 0, 1, 1], [0.25]))
    assert bounds == pytest.approx([0.75 + sqrt(log(5) / 2), 0.25 + sqrt(2 * log(5))])


def test_poker_prices_knowledge_by_the_horizon():
    arms = rewards([0.5, 1] * 50, [0, 1, 0, 1])  # δ = 0.125; standard errors 0.025 and 0.25
    chances = 1 - NormalDist().cdf(5), 1 - NormalDist().cdf(1.5)
    expected = [0.75 + chances[0] * 12.5, 0.5 + chances[1] * 12.5]
    assert policies.prices(arms, 100) == pytest.approx(expected)
    assert np.argmax(expected) == 1
    assert np.argmax(policies.prices(arms, 10)) == 0
