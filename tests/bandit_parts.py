"""What the tests of the bandit's parts share."""

import numpy as np

from bbob_arena.solvers import bandit
from bbob_arena.solvers.bandit.settings import Settings
from bbob_arena.solvers.bandit.upkeep import Upkeep
from bbob_arena.suites import Problem
from support import Recorded


def settings(**options):
    return Settings.of(**{name: p.default for name, p in bandit.fmin.parameters.items()} | options)


def two_wells(x):
    """The one at (3, 3) is deeper by 100 than the one at (−3, −3)."""
    return float(np.sum((x - 3) ** 2) if x.sum() > 0 else 100 + np.sum((x + 3) ** 2))


def arms_at(*clusters, function=two_wells, budget=10**4, **options):
    """A 2-D problem, its upkeep, and an arm for each cluster of points."""
    problem = Problem(Recorded(function, 2), budget)
    upkeep = Upkeep(problem, settings(**options), np.random.default_rng(0))
    points = np.vstack(clusters)
    values = np.array([function(x) for x in points])
    parts = np.split(np.arange(len(points)), np.cumsum([len(c) for c in clusters])[:-1])
    return (
        problem,
        upkeep,
        upkeep.first_arms(points, values, [p[values[p].argsort()] for p in parts]),
    )


def blob(centre, count=30, seed=0):
    return np.array(centre) + np.random.default_rng(seed).uniform(-0.5, 0.5, (count, 2))
