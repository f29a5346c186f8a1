"""The fast engine's largest disagreements with minionpy. It fails if one is above its limit.

    python benchmarks/cec_accuracy.py [SUITE...]

It takes all functions and dimensions of cec2014, cec2017 and cec2022. A disagreement is given over
the error that the engine allows for, which is far below what would fail a trial. Beside it stands
the share of the points that the formulas leave to minionpy.
"""

import sys
from contextlib import suppress
from itertools import product

import numpy as np

from bbob_arena.solvers import jso
from bbob_arena.suites import Stop
from bbob_arena.suites.cec.competitions import BOUND, SUITES, Competition
from bbob_arena.suites.cec.formulas.estimated import REACH, formula, frames
from bbob_arena.suites.fast.compiler import kernel
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.objective import Array

COUNT = 200  # points of each kind
POPULATION, GENERATIONS = 60, 1500  # at least, of a jSO that converges sooner than the paper's


def search(suite: Competition, function: int, dimension: int) -> Array:
    """A point from every few generations of jSO, which finds cusps that random points miss."""
    objective = suite.open(function, dimension, 1, seed=1, engine="fast")
    path, many = [], objective.many
    objective.many = lambda points: path.append(points[0].copy()) or many(points)
    budget = POPULATION * GENERATIONS // 2
    with suppress(Stop):
        jso.fmin(problem_for(objective, budget), budget, rng=function, population=POPULATION)
    return np.array(path[:: 1 + len(path) // (2 * COUNT)])


def samples(suite: Competition, function: int, dimension: int) -> dict[str, Array]:
    rng, shape = np.random.default_rng([suite.year, function, dimension]), (COUNT, dimension)
    optima = np.array([frame.shift for frame in frames(suite.year, function, dimension)])
    steps = rng.normal(size=shape) * np.logspace(1, -14, COUNT)[:, None]
    return {
        "At each optimum, also a component's": optima,
        "Near those": optima[np.arange(COUNT) % len(optima)] + steps,
        "Random": rng.uniform(-BOUND, BOUND, shape),
        "Of a converging jSO": search(suite, function, dimension),
        "In corners outside the bounds": rng.choice([-REACH, REACH], shape),
        "Far outside": rng.uniform(-1, 1, shape) * np.logspace(2, 12, COUNT)[:, None],
    }


def errors(suite: Competition, function: int, dimension: int) -> dict[str, tuple[float, float]]:
    """For each kind of points, the largest disagreement, and the share without an estimate."""
    optimum, compiled = suite.info.biases[function], kernel()
    assert compiled, "Numba is needed"
    estimated = formula(suite.year, function, dimension, optimum)
    estimate = estimated.program(compiled, dimension)
    found = {}
    for kind, points in samples(suite, function, dimension).items():
        reference = suite.open(function, dimension, 1, seed=1)
        exact, values = np.array([reference.one(x) for x in points]), estimate(points)[0]
        ratios = np.abs(values - exact) / (estimated.error * np.maximum(1, exact - optimum))
        left = np.isnan(values)
        found[kind] = ratios[~left].max(initial=0), left.mean()
    return found


def main() -> int:
    within = True
    for name in sys.argv[1:] or SUITES:
        suite = SUITES[name]
        problems = list(product(suite.info.functions, suite.info.dimensions))
        found = [errors(suite, *problem) for problem in problems]
        print(f"{name}, {len(problems)} problems")
        for kind in found[0]:
            ratios, left = np.array([own[kind] for own in found]).T
            function, dimension = problems[ratios.argmax()]
            worst = f"{ratios.max():.2f} (F{function} in {dimension}-D)"
            print(f"  {kind:<38}{worst:<24}{left.mean():.1%} left to minionpy")
            within &= ratios.max() <= 1
    return int(not within)


if __name__ == "__main__":
    raise SystemExit(main())
