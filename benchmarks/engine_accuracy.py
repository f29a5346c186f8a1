"""The fast engine's largest disagreements with cocoex, on the instances of every BBOB year.

python benchmarks/engine_accuracy.py
"""

from itertools import product

import cocoex
import numpy as np

from bbob_arena.suites.fast import FastObjective
from bbob_arena.suites.fast.functions import FUNCTIONS
from bbob_arena.suites.fast.instance import Instance

DIMENSIONS = (2, 3, 5, 10, 20, 40)
INSTANCES = [*range(1, 16), *range(21, 81), *range(91, 111)]  # 2009 to 2023 and later
LIMITS = {"near the optimum, absolute": 1e-10, "inside": 1e-9, "outside": 1e-9}


def errors(function: int, dimension: int, instance: int) -> list[float]:
    """In the order of `LIMITS`; inside and outside the domain, relative to max(1, |f|)."""
    rng = np.random.default_rng([function, dimension, instance])
    bare = cocoex.BareProblem("bbob", function, dimension, instance)
    count = max(25, 400 // dimension)  # enough for the engine to use NumPy
    shape = (count, dimension)

    # The formula alone, since the engine would hand most of these to cocoex, and stop at one.
    near = bare.best_parameter() + rng.normal(size=shape) * np.logspace(-3, -14, count)[:, None]
    formula = FUNCTIONS[function](Instance(function, dimension, instance))
    absolute = np.abs(formula(near.T.copy()) + bare.best_value() - bare(near))

    inside = rng.uniform(-5, 5, shape)
    outside = rng.uniform(-5, 5, shape) * np.geomspace(1.2, 3, count)[:, None]
    points = np.vstack([inside, outside])
    values = FastObjective(function, dimension, instance).many(points)
    exact = bare(points)[: len(values)]  # the slope's target is hit outside the domain
    relative = np.abs(values - exact) / np.maximum(1, np.abs(exact))
    return [absolute.max(), relative[:count].max(), relative[count:].max(initial=0)]


def main() -> int:
    problems = list(product(FUNCTIONS, DIMENSIONS, INSTANCES))
    table = np.array([errors(*problem) for problem in problems])
    print(f"{len(problems)} problems")
    for (region, limit), column in zip(LIMITS.items(), table.T, strict=True):
        where = "f{}, {}-D, instance {}".format(*problems[column.argmax()])
        print(f"{region}: {column.max():.1e} ({where}); the limit is {limit:.0e}")
    return int(not np.all(table <= list(LIMITS.values())))


if __name__ == "__main__":
    raise SystemExit(main())
